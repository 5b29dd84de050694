#include "picture/render/cross_fade.h"

#include <numbers>

#include "scene/colour/look_change.h"
#include "scene/plan/travel.h"

namespace plunge {
namespace {

// A plate costs about as much as this many frames that are drawn from samples.
constexpr double kFewestFrames = 4;
// In a driven film, where every frame of an interval is looked at for each of them.
constexpr double kMostDrivenFrames = 256;
// How far a turn or a pan may move the picture's corner, in radii. What it uncovers has fewer samples.
constexpr double kFarthestMove = 0.35;
// The most that the skew may change. It adds to the zoom along one axis.
constexpr double kCrossFadeStretch = 1.14;
// The ratio of dwells. A named dwell shows as the edge of the set; an automatic one is high enough not to.
constexpr double kNamedDwellRatio = 1.04, kAutomaticDwellRatio = 1.5;
// A moving band would show twice in a cross-fade, so colours may move by only a fifth of what one hides.
constexpr double kPaletteCaution = 5;
// A camera_change() from one frame to the next that moves no pixel of a 1080p picture by more than a third of its
// width.
constexpr double kRestingCamera = 1.3e-3;
// The share of another look that may show before its fade begins.
constexpr double kUnseenWeight = 0.004;

// In both of these, 1 is the most that one interval may hold.
double camera_change(const Frame& from, const Frame& to, Size size) {
  const Travel travel = Travel::between(from.view, to.view);
  const double corner = std::hypot(size.width, size.height) / size.shorter();
  return std::max({travel.octaves / std::log2(kCrossFadeZoom), travel.skew / std::log2(kCrossFadeStretch),
                   (travel.radians * corner + travel.radii) / kFarthestMove});
}

double colour_change(const Frame& from, const Frame& to, const Scene& scene) {
  if (from.formula != to.formula) return HUGE_VAL;
  const auto dwell = static_cast<double>(from.dwell);
  const bool named = scene.names("dwell") || scene.drives("dwell");
  const bool keeps_curve = from.curve && from.curve->digest() == to.curve->digest();
  const double dwell_change =
      std::log(static_cast<double>(to.dwell) / dwell) / std::log(named ? kNamedDwellRatio : kAutomaticDwellRatio);
  const Drift drift{
      .octaves = (to.view.radius / from.view.radius).log2(),
      .degrees = to.view.rotation - from.view.rotation,
      .count_cycles = keeps_curve ? 0 : kPaletteCaution * dwell * (1 / to.palette_size - 1 / from.palette_size),
      .palette_offset = kPaletteCaution * (to.palette_offset - from.palette_offset),
      .camera_moves = camera_change(from, to, scene.video.size) > 1e-9};
  return std::max(std::abs(dwell_change), change(*from.look, *to.look, drift));
}

// The time between two keyframes.
class Leg {
 public:
  // `last` is the keyframe at its end. `way` is the sign of the plan's times: see Timeline::time_of().
  Leg(const Plan& plan, std::vector<Keyframe>::const_iterator last, double way)
      : plan_(plan),
        scene_(plan.scene()),
        last_(last),
        start_(last == scene_.keyframes.begin() ? 0 : last[-1].time),
        end_(last->time),
        frame_seconds_(1 / scene_.video.fps.per_second()),
        way_(way) {}

  // Equal intervals suit a steady camera; they are halved wherever it, or the colours, move faster.
  std::optional<CrossFade> interval_about(double time, const Frame& frame) const {
    const double frames = (end_ - start_) * scene_.video.fps.per_second();
    if (frames < kFewestFrames) return std::nullopt;
    const double share = (time - start_) / (end_ - start_);
    const BakedDrive& drive = plan_.timeline().drive();
    const double steady = std::ceil(std::max(camera_change(at(start_), at(end_), scene_.video.size),
                                             drive.empty() ? 0 : frames / kMostDrivenFrames));
    for (int halvings = 0;; ++halvings) {
      const double count = std::ldexp(std::clamp(steady, 1.0, frames), halvings);
      if (frames / count < kFewestFrames) return std::nullopt;
      const double index = std::min(std::floor(share * count), count - 1);
      const double from = std::lerp(start_, end_, index / count), to = std::lerp(start_, end_, (index + 1) / count);
      CrossFade fade{at(from), at(to), share * count - index};
      if (!agree(fade.from, fade.to) || (!drive.empty() && !drive.colours_go_straight(way_ * from, way_ * to)))
        continue;
      begin_with_look_fade(from, to, time, fade);
      if (passes_through(fade, frame)) return fade;
    }
  }

  // Pixels that are drawn from samples differ a little from those of plates, which shows while nothing else moves. So
  // a frame that is near a brief change of colours, and so has no interval, is then drawn from a plate of its own.
  bool needs_own_plate(double time, const Frame& frame) const {
    const double near = 2 * kFewestFrames * frame_seconds_, progress = frame.look->progress();
    if (plan_.timeline().drive().empty() && at(time - near).look->progress() == progress &&
        at(time + near).look->progress() == progress)
      return false;
    return std::ranges::any_of(std::array{time - frame_seconds_, time + frame_seconds_}, [&](double other) {
      if (other < start_ - frame_seconds_ / 2 || other > end_ + frame_seconds_ / 2) return false;
      Frame neighbour = at(other);
      Look but_for_fade = *frame.look;
      if (neighbour.look->stage == frame.look->stage) but_for_fade.layers = neighbour.look->layers;
      if (neighbour.look->progress() != progress)
        neighbour.look = std::make_shared<const Look>(std::move(but_for_fade));
      return camera_change(frame, neighbour, scene_.video.size) < kRestingCamera &&
             colour_change(frame, neighbour, scene_) * 2 * kFewestFrames <= 1;
    });
  }

 private:
  // Never at the leg's very ends, which may be anchored as the legs beside it are.
  Frame at(double time) const {
    return plan_.at(way_ * std::clamp(time, std::nextafter(start_, end_),
                                      std::max(std::nextafter(end_, start_), std::nextafter(start_, end_))));
  }

  bool agree(const Frame& a, const Frame& b) const {
    return camera_change(a, b, scene_.video.size) <= 1 && colour_change(a, b, scene_) <= 1;
  }

  // Whether the frame lies on the way from one end to the other.
  bool passes_through(const CrossFade& fade, const Frame& frame) const {
    // A driven camera can go anywhere, and a plate serves only the views near its own.
    if (!plan_.timeline().drive().empty() && !(agree(fade.from, frame) && agree(frame, fade.to))) return false;
    // A skew can wander off and come back, and a cut comes just after the end.
    return fade.from.view.plane_skew().distance_to(frame.view.plane_skew()) <= std::log2(kCrossFadeZoom) &&
           frame.look->progress() < fade.to.look->progress() + 0.5;
  }

  // Where a fade between looks starts within an interval, the next look would show too soon. The interval is cut there.
  void begin_with_look_fade(double from, double to, double time, CrossFade& fade) const {
    const auto key = std::find_if(last_, scene_.keyframes.end(), [](const Keyframe& each) { return each.look; });
    if (key == scene_.keyframes.end()) return;
    const double cut = key->time - key->crossfade.value_or(key->time);
    if (fade.to.look->fade * (cut - from) / (to - from) <= kUnseenWeight) return;
    if (time <= cut)
      fade = {std::move(fade.from), at(cut), (time - from) / (cut - from)};
    else
      fade = {at(cut), std::move(fade.to), (time - cut) / (to - cut)};
  }

  const Plan& plan_;
  const Scene& scene_;
  const std::vector<Keyframe>::const_iterator last_;
  const double start_, end_, frame_seconds_, way_;
};

}  // namespace

std::optional<CrossFade> cross_fade_at(const Plan& plan, double time, const Frame& frame) {
  const std::vector<Keyframe>& keyframes = plan.scene().keyframes;
  const double way = time < 0 && plan.timeline().drive().has_way_back() ? -1 : 1;
  time = std::clamp(way * time, 0.0, plan.timeline().end_time());
  // A keyframe's own instant belongs to the leg that ends there.
  auto last = std::ranges::lower_bound(keyframes, time, {}, &Keyframe::time);
  if (last->time <= 0) ++last;
  if (last == keyframes.end()) return std::nullopt;
  const Leg leg(plan, last, way);
  if (std::optional<CrossFade> fade = leg.interval_about(time, frame)) return fade;
  return leg.needs_own_plate(time, frame) ? std::optional(CrossFade{frame, frame}) : std::nullopt;
}

}  // namespace plunge
