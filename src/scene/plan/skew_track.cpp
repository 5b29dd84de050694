#include "scene/plan/skew_track.h"

#include <numbers>

namespace plunge {
namespace {

// An automatic skew takes this long to give way to a named one, and as long again for each octave between the two.
constexpr double kSecondsToMeet = 4;

// log stretch x (cos 2 angle, sin 2 angle).
std::complex<double> logarithm_of(const Skew& skew) {
  return std::log(skew.stretch) * std::polar(1.0, std::remainder(skew.angle, 180) * (std::numbers::pi / 90));
}

Skew interpolated(const Skew& from, const Skew& to, double share) {
  if (share == 0 || from == to) return from;
  if (share == 1) return to;
  // Where the axis holds still its angle is kept to the bit, since a large stretch magnifies any change in it.
  if (from.is_none()) return {std::pow(to.stretch, share), to.angle};
  const double turn = to.is_none() ? 0 : std::abs(std::remainder(to.angle - from.angle, 180));
  if (turn == 0 || turn == 90)
    return {from.stretch * std::pow((turn == 0 ? to.stretch : 1 / to.stretch) / from.stretch, share), from.angle};
  const std::complex<double> logarithm = logarithm_of(from) * (1 - share) + logarithm_of(to) * share;
  return {std::exp(std::abs(logarithm)), std::arg(logarithm) * (90 / std::numbers::pi)};
}

}  // namespace

bool has_skew(const Scene& scene) {
  return scene.drives("stretch") || scene.drives("stretch_angle") ||
         std::ranges::any_of(scene.keyframes, [](const Keyframe& key) { return key.skew || key.auto_skew; });
}

bool has_auto_skew(const Scene& scene) { return std::ranges::any_of(scene.keyframes, &Keyframe::auto_skew); }

Scene without_skew(Scene scene) {
  for (Keyframe& keyframe : scene.keyframes) keyframe.skew.reset(), keyframe.auto_skew = false;
  return scene;
}

SkewTrack::SkewTrack(const Scene& scene, const std::vector<double>& rotations, std::vector<NaturalSkew> natural)
    : natural_(std::move(natural)) {
  std::vector<Track::Knot> knots;
  for (size_t i = 0; i < scene.keyframes.size(); ++i) {
    const Keyframe& keyframe = scene.keyframes[i];
    if (!keyframe.skew && !keyframe.auto_skew) continue;
    knots.push_back(knot_of(keyframe, scene));
    keys_.push_back({keyframe.time, keyframe.skew});
    keys_.back().in_plane = keyframe.skew.value_or(Skew()).turned(rotations[i]);
    keys_.back().gap = natural_at(keyframe.time).distance_to(keys_.back().in_plane);
  }
  // Both parts of the logarithm are eased as one, so that it keeps to its line. It turns back if it turns by over 90°.
  std::vector<Track::Rates> legs;
  std::complex<double> before;
  double sign = 1;
  for (size_t i = 1; i < keys_.size(); ++i) {
    const std::optional<Skew>&from = keys_[i - 1].skew, &to = keys_[i].skew;
    const std::complex<double> change = from && to ? logarithm_of(*to) - logarithm_of(*from) : 0;
    if ((change * std::conj(before)).real() < 0) sign = -sign;
    legs.push_back({sign * std::abs(change), sign * std::abs(change)});
    before = change;
  }
  track_ = Track(knots, legs);
}

bool SkewTrack::is_auto(double time) const {
  if (empty()) return false;
  const Track::Place place = track_.at(time);
  const Key &from = keys_[place.from], &to = keys_[place.to];
  return (!from.skew && (!to.skew || time < to.time)) || (!to.skew && time > from.time);
}

Skew SkewTrack::at(double time, double rotation) const {
  if (empty()) return {};
  const Track::Place place = track_.at(time);
  const Key &from = keys_[place.from], &to = keys_[place.to];
  if (from.skew && to.skew) return interpolated(*from.skew, *to.skew, place.progress);
  if (!is_auto(time)) return from.skew ? *from.skew : to.skew.value();
  const Skew in_plane = from.skew ? nearing(from, to, time) : to.skew ? nearing(to, from, time) : natural_at(time);
  return in_plane.turned(-rotation);
}

Skew SkewTrack::natural_at(double time) const {
  if (natural_.empty()) return {};
  const auto next = std::ranges::upper_bound(natural_, time, {}, &NaturalSkew::time);
  if (next == natural_.begin()) return next->skew;
  if (next == natural_.end()) return natural_.back().skew;
  return next[-1].skew.toward(next->skew, (time - next[-1].time) / (next->time - next[-1].time));
}

// It leaves the natural skew by no more than the gap that must be closed, as that may still have far to go itself.
Skew SkewTrack::nearing(const Key& named, const Key& automatic, double time) const {
  const double ramp = std::min(std::abs(named.time - automatic.time), kSecondsToMeet * (1 + named.gap));
  const double u = std::max(0.0, 1 - std::abs(named.time - time) / ramp);
  const Skew natural = natural_at(time);
  const double distance = natural.distance_to(named.in_plane);
  return natural.toward(named.in_plane, u * u * (3 - 2 * u) * (distance > named.gap ? named.gap / distance : 1));
}

}  // namespace plunge
