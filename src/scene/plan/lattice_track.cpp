#include "scene/plan/lattice_track.h"

#include "scene/plan/timeline.h"

namespace plunge {
namespace {

// A leg whose skews all lie within this many octaves of the lattice before it keeps that lattice.
constexpr double kNegligibleStep = 0.1;
// The blend takes this share of the way from one lattice to the next.
constexpr double kBlendedShare = 0.3;
// A leg is looked at in each frame, but no more often than this.
constexpr double kMostInstants = 8192;

}  // namespace

LatticeTrack::LatticeTrack(const Scene& scene, const Timeline& timeline) {
  if (!has_skew(scene)) return;
  steps_.push_back({-HUGE_VAL, -HUGE_VAL, {timeline.plane_skew(0)}});
  for (size_t i = 1; i < scene.keyframes.size(); ++i) {
    const double from = scene.keyframes[i - 1].time, to = scene.keyframes[i].time;
    add_leg(timeline, from, to, (to - from) * scene.video.fps.per_second());
  }
}

// The steps are of equal length and end on the leg's last skew, so a skew that comes to rest has its own lattice.
void LatticeTrack::add_leg(const Timeline& timeline, double from, double to, double frames) {
  const auto instants = static_cast<int>(std::clamp(std::ceil(frames), 1.0, kMostInstants));
  const Skew lattice = steps_.back().to.skew;
  std::vector<double> way{0};
  double farthest = 0;
  Skew last = lattice;
  for (int i = 1; i <= instants; ++i) {
    const Skew skew = timeline.plane_skew(std::lerp(from, to, static_cast<double>(i) / instants));
    way.push_back(way.back() + std::min(last.distance_to(skew), kLongestStep));
    farthest = std::max(farthest, lattice.distance_to(skew));
    last = skew;
  }
  if (farthest < kNegligibleStep) return;

  const auto count = static_cast<int>(std::ceil(way.back() / kLongestStep));
  const auto time_after = [&](double steps) {
    const double wanted = way.back() * steps / count;
    const auto next = std::lower_bound(way.begin() + 1, way.end() - 1, wanted);
    const double instant = static_cast<double>(next - way.begin()) - (*next - wanted) / (*next - next[-1]);
    return std::lerp(from, to, instant / instants);
  };
  const bool is_radius_driven = timeline.drive().least_radius_factor() < 1;
  const auto radius_at = [&](double time) { return timeline.at(time).view.radius; };
  for (int step = 1; step <= count; ++step) {
    const double begin = time_after(step - 0.5 - kBlendedShare / 2), end = time_after(step - 0.5 + kBlendedShare / 2);
    // A driven radius may be at its least anywhere between.
    if (step > 1 && !is_radius_driven)
      steps_.back().to.least_radius = std::min(radius_at(steps_.back().begin), radius_at(end));
    steps_.push_back({begin, end, {timeline.plane_skew(step == count ? to : time_after(step))}});
  }
}

std::optional<LatticeTrack::Blend> LatticeTrack::at(double time, const Skew& own) const {
  if (steps_.empty()) return std::nullopt;
  const auto next = std::ranges::upper_bound(steps_, time, {}, &Step::end);
  Blend blend{next[-1].to, next[-1].to};
  if (next != steps_.end() && time > next->begin) {
    blend.to = next->to;
    blend.weight = (time - next->begin) / (next->end - next->begin);
  }
  // The skew can outrun its steps, when it changes by more than one of them in a frame.
  if (std::max(own.distance_to(blend.from.skew), own.distance_to(blend.to.skew)) > kLongestStep)
    return Blend{{own}, {own}};
  return blend;
}

}  // namespace plunge
