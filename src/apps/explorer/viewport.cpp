#include "apps/explorer/viewport.h"

#include <deque>

#include "iterate/orbit/natural_skew.h"
#include "picture/grade/grading.h"
#include "picture/render/painter.h"
#include "picture/render/renderer.h"
#include "scene/model/camera.h"
#include "scene/plan/probe.h"
#include "video/encode/pixel_buffer.h"

namespace plunge::explorer {
namespace {

// Views share tiles and an orbit only if they share an anchor, so each view takes the oldest one that will serve.
class Anchors {
 public:
  View anchored(const View& view, const Scene& scene) {
    for (const View& anchor : known_)
      if (const std::optional<View> served = from(anchor, view)) return *served;
    // A keyframe that is near and deeper is likely to be where the camera is going.
    const double headroom = kHeadroom / view.skew.longest();
    View best = View::at(view.anchor, view.radius * headroom);
    for (const CameraKey& key : camera_keys(scene.keyframes)) {
      const View candidate = View::at(key.center, key.radius * headroom);
      if (candidate.deepest <= best.deepest && from(candidate, view)) best = candidate;
    }
    if (known_.size() >= kKept) known_.pop_front();
    return from(known_.emplace_back(best), view).value_or(view);
  }

 private:
  static constexpr double kHeadroom = 0x1p-12, kReach = View::kFarthestAnchor / 2;
  static constexpr size_t kKept = 64;

  static std::optional<View> from(const View& anchor, const View& view) {
    if (view.deepest < anchor.deepest) return std::nullopt;
    const ComplexExp offset = view.anchor.minus(anchor.anchor, view.deepest);
    if (abs(view.plane_skew().inverse()(offset)) > view.radius * kReach) return std::nullopt;
    return View{.anchor = anchor.anchor,
                .offset = offset,
                .radius = view.radius,
                .rotation = view.rotation,
                .deepest = anchor.deepest,
                .skew = view.skew};
  }

  std::deque<View> known_;
};

}  // namespace

Scene ViewRequest::as_scene() const {
  // A Buddhabrot has automatic values of its own.
  const Frame tuned = scene->density ? frame : tuning.filled(frame);
  Scene still = *scene;
  still.formula = frame.formula;
  still.julia_view = JuliaView::kNone;
  for (Keyframe& key : still.keyframes) {
    key = {.time = key.time, .numbers = key.numbers, .look = key.look, .crossfade = key.crossfade, .ease = key.ease};
    key.numbers.erase_at_home(Parameter::Home::kRoute);
    key.numbers.erase_at_home(Parameter::Home::kColours);
  }
  // The frame holds what the others add.
  std::erase_if(still.drive, [](const Drive& drive) {
    const Parameter* row = find_parameter(drive.track);
    return row == nullptr || row->is_on_route() || row->home == Parameter::Home::kColours;
  });
  Keyframe& first = still.keyframes.front();
  first.center = frame.view.anchor;
  first.radius = frame.view.radius;
  if (!frame.view.skew.is_none()) first.skew = frame.view.skew;
  first.numbers.insert({{"rotation", frame.view.rotation}, {"palette_offset", tuned.palette_offset}});
  if (tuned.dwell != kAutomatic) first.numbers["dwell"] = static_cast<double>(tuned.dwell);
  if (frame.palette_size != kAutomatic) first.numbers["palette_size"] = frame.palette_size;
  return still;
}

class Viewport::Implementation {
 public:
  // The viewport, for as long as it lives.
  struct Turn {
    Task task;
    std::unique_lock<std::mutex> lock;
  };

  Implementation(int64_t spare_memory, std::shared_ptr<Device> device)
      : samplers(nullptr, 0, std::move(device)), painter(samplers, {.spare_memory = spare_memory}) {}

  Task stop_earlier_work() {
    const std::scoped_lock lock(latest_mutex_);
    latest_.request_stop();
    latest_ = std::stop_source();
    return {latest_.get_token()};
  }
  Turn take_turn() {
    Turn turn{stop_earlier_work(), std::unique_lock(turn_mutex_)};
    turn.task.check();
    return turn;
  }
  Frame anchored(const ViewRequest& wanted) {
    Frame frame = wanted.frame;
    frame.view = anchors_.anchored(frame.view, *wanted.scene);
    return frame;
  }

  Samplers samplers;
  Painter painter;
  Picture picture;
  PixelBuffer buffer;

 private:
  std::mutex latest_mutex_, turn_mutex_;
  std::stop_source latest_;
  Anchors anchors_;
};

Viewport::Viewport(int64_t spare_memory, std::shared_ptr<Device> device)
    : implementation_(std::make_unique<Implementation>(spare_memory, std::move(device))) {}

Viewport::~Viewport() = default;

std::string Viewport::draw(const ViewRequest& wanted, Size size, int samples) {
  Implementation& viewport = *implementation_;
  const auto turn = viewport.take_turn();
  const Range rows{0, size.height};
  if (wanted.scene->density) {
    Scene still = wanted.as_scene();
    still.video.size = size;
    still.render.samples = samples;
    const Plan plan(std::move(still), {});
    Renderer(plan, viewport.samplers, {}).draw_still(wanted.look_time, rows, viewport.picture, turn.task);
  } else {
    SampledFrame sampled{
        wanted.tuning.filled(viewport.anchored(wanted)),
        size,
        {.kind = Sampling::Kind::kOneLevel, .samples = samples, .prefilter = prefilters(*wanted.scene)}};
    // So that tiles outlast a dwell that creeps up from frame to frame.
    sampled.dwell_ahead = std::min(kLargestDwell, round_up_dwell(static_cast<double>(sampled.frame.dwell)));
    sampled.flip = wanted.scene->flip;
    viewport.painter.begin_frame();
    viewport.painter.paint(sampled, rows, viewport.picture, turn.task);
    apply_grade(grade_at(Timeline(*wanted.scene), wanted.look_time), viewport.picture);
  }
  convert(viewport.picture, PixelLayout::kRgb, viewport.buffer);
  return std::string(viewport.buffer.bytes());
}

Tuning Viewport::tune(const ViewRequest& wanted) {
  Implementation& viewport = *implementation_;
  const auto turn = viewport.take_turn();
  if (wanted.scene->density) return wanted.tuning;
  return wanted.tuning.adapted(
      probe_view(viewport.anchored(wanted), wanted.scene->video.size, viewport.samplers, turn.task));
}

std::optional<Minibrot> Viewport::find(const ViewRequest& wanted, int skip) {
  // A minibrot's period may lie well past the counts that are seen from afar.
  constexpr int64_t kLookAhead = 16;
  constexpr int kMostWidenings = 8;
  const auto turn = implementation_->take_turn();
  const Frame& frame = wanted.frame;
  const int64_t dwell = std::min(kLargestDwell, kLookAhead * wanted.tuning.filled(frame).dwell);
  // If the view holds none, the search widens.
  View view = frame.view;
  for (int widenings = 0;; ++widenings, view = View::at(view.anchor, view.radius * 2, view.rotation, view.skew)) {
    auto found = find_minibrot(frame.formula, view, wanted.scene->video.size, dwell, skip, turn.task);
    if (found || skip > 0 || widenings == kMostWidenings) return found;
  }
}

View Viewport::unskewed(const ViewRequest& wanted) {
  const auto turn = implementation_->take_turn();
  const View& view = wanted.frame.view;
  const Skew skew = natural_skew(wanted.frame.formula, view.anchor, view.radius, turn.task);
  return View::at(view.anchor, view.radius, view.rotation, skew.turned(-view.rotation).normalised());
}

void Viewport::rest() { implementation_->stop_earlier_work(); }

}  // namespace plunge::explorer
