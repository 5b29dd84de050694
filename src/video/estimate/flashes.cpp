#include "video/estimate/flashes.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include "picture/grade/grading.h"
#include "picture/render/painter.h"
#include "scene/plan/travel.h"
#include "scene/syntax/values.h"
#include "video/estimate/band_drift.h"
#include "video/estimate/flash_counter.h"
#include "video/overlay/overlay.h"

namespace plunge {
namespace {

// Unless something is driven, a leg changes steadily, and is fastest at an end or in its middle. So only this many
// seconds are judged on either side of those, and of each caption's start.
constexpr double kJudgedSeconds = 1.5;
constexpr int64_t kMostJudgedFrames = 250'000;

std::vector<Range> frames_to_judge(const Scene& scene, const Timeline& timeline) {
  if (!timeline.drive().empty()) return {{0, std::min(timeline.frame_count(), kMostJudgedFrames)}};
  std::vector<double> times;
  for (size_t i = 0; i < scene.keyframes.size(); ++i) {
    times.push_back(scene.keyframes[i].time);
    if (i > 0) times.push_back(std::midpoint(scene.keyframes[i - 1].time, scene.keyframes[i].time));
  }
  for (const Caption& caption : scene.finishing.captions) times.push_back(caption.from);
  std::ranges::sort(times);
  const auto frame_at = [&](double time) {
    return std::clamp<int64_t>(std::llround(time * scene.video.fps.per_second()), 0, timeline.frame_count());
  };
  std::vector<Range> ranges;
  for (const double time : times) {
    const Range near{frame_at(time - kJudgedSeconds), frame_at(time + kJudgedSeconds)};
    if (ranges.empty() || near.first > ranges.back().end) ranges.push_back(near);
    ranges.back().end = near.end;
  }
  return ranges;
}

// Takes the place of the film's own views. A little over a quarter of it is inside the set, and the rest has wide bands
// that span about one cycle, so it flashes if any view would.
class StandIn {
 public:
  explicit StandIn(const Scene& scene) : fps_(scene.video.fps.per_second()), is_density_(scene.density) {
    shown_.view = View::at({Decimal::significant(-0.7, 1), {}}, 0.85);
    shown_.dwell = 64;
    shown_.palette_size = 6;
  }

  // Slow motion carries no part of the screen through three flashes a second, and is left out.
  void follow(const Frame& before, const Frame& frame, double drift) {
    constexpr double kFastTurn = 180;       // Degrees a second.
    constexpr double kAnotherView = 0.382;  // Cycles. Its multiples are spread evenly.
    const double turn = frame.view.rotation - before.view.rotation;
    if (std::abs(turn) * fps_ > kFastTurn) rotation_ += turn;
    shift_ += Travel::between(before.view, frame.view).radii > 1 ? kAnotherView : drift;
  }

  const Picture& coloured_as(const Frame& frame, const Task& task) {
    constexpr double kOffsetSteps = 128;  // In a cycle.
    // A Buddhabrot's palette gives it only its hue.
    const double offset = is_density_ ? 0 : std::round((frame.palette_offset + shift_) * kOffsetSteps) / kOffsetSteps;
    if (shown_.look && offset == shown_.palette_offset && rotation_ == shown_.view.rotation &&
        *frame.look == *shown_.look)
      return picture_;
    shown_.look = frame.look;
    shown_.palette_offset = offset;
    shown_.view.rotation = rotation_;
    painter_.begin_frame();
    painter_.paint({shown_, kSize, {.kind = Sampling::Kind::kPixelGrid}}, {0, kSize.height}, picture_, task);
    return picture_;
  }

 private:
  static constexpr Size kSize{21, 12};

  double fps_;
  bool is_density_;
  double shift_ = 0, rotation_ = 0;
  Frame shown_;
  Samplers samplers_;
  Painter painter_{samplers_, {}};
  Picture picture_;
};

std::string warning_at(const Scene& scene, double time, double film_time, FlashCounter::Verdict verdict) {
  const auto next = std::ranges::lower_bound(scene.keyframes, time, {}, &Keyframe::time);
  return fmt::format(
      "{}:{}: from about {} the picture may flash{} more than three times a second, which can cause seizures in "
      "photosensitive viewers; make the changes there slower or weaker",
      scene.name, (next == scene.keyframes.end() ? scene.keyframes.back() : *next).line,
      time_text(std::max(0.0, std::round(film_time - 1))), verdict == FlashCounter::Verdict::kRedFlashes ? " red" : "");
}

std::optional<std::string> first_flashes(const Scene& scene, const Timeline& timeline, const Task& task) {
  const std::vector<Range> ranges = frames_to_judge(scene, timeline);
  const BandDrift drift(scene, timeline, ranges, task);
  const Overlay overlay(scene, timeline);
  StandIn stand_in(scene);
  FlashCounter counter;
  Picture picture, picture_before;
  for (const Range range : ranges) {
    std::optional<Frame> before;
    for (int64_t index = range.first; index < range.end; ++index) {
      task.check();
      const double time = timeline.time_of(index),
                   film_time = static_cast<double>(index) / scene.video.fps.per_second();
      Frame frame = timeline.at(time);
      if (before) stand_in.follow(*before, frame, drift.cycles(index, *before, frame));
      picture = stand_in.coloured_as(frame, task);
      apply_grade(grade_at(timeline, time), picture);
      overlay.apply(index, picture);
      before = std::move(frame);
      if (picture == picture_before) continue;
      if (const auto verdict = counter.add(film_time, picture); verdict != FlashCounter::Verdict::kWithinRule)
        return warning_at(scene, std::abs(time), film_time, verdict);
      std::swap(picture, picture_before);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> flash_warning(const Scene& scene, const Task& task) {
  const Timeline timeline(scene);
  if (timeline.frame_count() == 1) return std::nullopt;
  Scene plain = scene;
  plain.finishing.depth_counter = false;  // It is small, and slow to set in type.
  // So little is drawn at a time that more threads would only slow it down.
  return tbb::task_arena(1).execute([&] { return first_flashes(plain, timeline, task); });
}

}  // namespace plunge
