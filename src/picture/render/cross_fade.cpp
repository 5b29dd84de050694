#include "picture/render/cross_fade.h"

#include <numbers>

#include "scene/colour/look_change.h"
#include "scene/plan/travel.h"

namespace plunge {
namespace {

// A plate costs about as much as this many frames that are drawn from samples.
constexpr double kFewestFrames = 4;
// How far a turn or a pan may move the picture's corner, in radii. What it uncovers has fewer samples.
constexpr double kFarthestMove = 0.35;
// The most that the skew may change. It adds to the zoom along one axis.
constexpr double kCrossFadeStretch = 1.14;
// The ratio of dwells. A named dwell shows as the edge of the set; an automatic one is high enough not to.
constexpr double kNamedDwellRatio = 1.04, kAutomaticDwellRatio = 1.5;
// A moving band would show twice in a cross-fade, so colours may move by only a fifth of what one hides.
constexpr double kPaletteCaution = 5;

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
  const bool named = std::ranges::any_of(scene.keyframes, [](const Keyframe& key) { return key.dwell.has_value(); });
  const double dwell_change =
      std::log(static_cast<double>(to.dwell) / dwell) / std::log(named ? kNamedDwellRatio : kAutomaticDwellRatio);
  const Drift drift{
      .octaves = (to.view.radius / from.view.radius).log2(),
      .degrees = to.view.rotation - from.view.rotation,
      .count_cycles = from.curve ? 0 : kPaletteCaution * dwell * (1 / to.palette_size - 1 / from.palette_size),
      .palette_offset = kPaletteCaution * (to.palette_offset - from.palette_offset)};
  return std::max(std::abs(dwell_change), change(*from.look, *to.look, drift));
}

}  // namespace

std::optional<CrossFade> cross_fade_at(const Plan& plan, double time) {
  const Scene& scene = plan.scene();
  time = std::clamp(time, 0.0, plan.timeline().end_time());
  // A keyframe's own instant belongs to the leg that ends there.
  auto last = std::ranges::lower_bound(scene.keyframes, time, {}, &Keyframe::time);
  if (last->time <= 0) ++last;
  if (last == scene.keyframes.end()) return std::nullopt;
  const double start = last == scene.keyframes.begin() ? 0 : last[-1].time, end = last->time;
  // At `share` of the leg, but never at its very ends, which may be anchored as the legs beside it are.
  const auto at = [&](double share) {
    return plan.at(std::clamp(std::lerp(start, end, share), std::nextafter(start, end), std::nextafter(end, start)));
  };
  const double frames = (end - start) * scene.video.fps.per_second();
  if (frames < kFewestFrames) return std::nullopt;

  // Equal intervals suit a steady camera; they are halved wherever it, or the colours, move faster.
  const double share = (time - start) / (end - start);
  const double steady = std::ceil(camera_change(at(0), at(1), scene.video.size));
  for (int halvings = 0;; ++halvings) {
    const double count = std::ldexp(std::clamp(steady, 1.0, frames), halvings);
    if (frames / count < kFewestFrames) return std::nullopt;
    const double index = std::min(std::floor(share * count), count - 1);
    CrossFade fade{at(index / count), at((index + 1) / count), share * count - index};
    // A skew can wander off and come back between the two.
    const bool strays =
        fade.from.view.plane_skew().distance_to(plan.timeline().plane_skew(time)) > std::log2(kCrossFadeZoom);
    if (!strays && camera_change(fade.from, fade.to, scene.video.size) <= 1 &&
        colour_change(fade.from, fade.to, scene) <= 1)
      return fade;
  }
}

}  // namespace plunge
