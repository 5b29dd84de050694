#include "scene/plan/camera_path.h"

#include <numbers>

namespace plunge {
namespace {

using std::numbers::ln2;

// `value` rounded to a multiple of 2^exponent.
FloatExp snapped(FloatExp value, int64_t exponent) {
  return value.exponent() - exponent >= 52 ? value
                                           : FloatExp(std::round(value.scaled(-exponent).to_double()), exponent);
}

bool too_far(const View& view) { return abs(view.offset) > view.radius * View::kFarthestAnchor; }

// The same view, anchored on a coarse grid about its old anchor. Views within one cell and one band of four octaves
// share an anchor, and so an orbit and a cache.
View anchored_nearby(const View& view) {
  const int64_t band = view.radius.exponent() & ~int64_t{3};
  const int64_t cell = band + FloatExp(View::kFarthestAnchor).exponent();
  const ComplexExp step{snapped(view.offset.re, cell), snapped(view.offset.im, cell)};
  const FloatExp smallest(1, band);
  // A step of more cells than a double counts is itself only good to 16 digits.
  const FloatExp resolution = std::max(smallest * 1e-15, std::min(finest_detail(view.anchor), abs(step) * 1e-40));
  const Point anchor = step == ComplexExp() ? view.anchor : view.anchor.moved(step, resolution);
  return {.anchor = anchor,
          .offset = view.offset - step,
          .radius = view.radius,
          .rotation = view.rotation,
          .deepest = std::max(smallest, view.deepest),
          .skew = view.skew};
}

// The cubic from (0, 0) to (1, 1) with these slopes at its ends. Slopes of 1 give x itself.
FloatExp bent(FloatExp x, double first_slope, double last_slope) {
  const double s = x.to_double();
  if (s == 1) return x;
  return x * (first_slope + x * (3 - 2 * first_slope - last_slope + s * (first_slope + last_slope - 2)));
}

}  // namespace

View anchored_in_reach(const View& view) { return too_far(view) ? anchored_nearby(view) : view; }

CameraPath::CameraPath(const Scene& scene) : keys_(camera_keys(scene.keyframes)) {
  std::vector<Track::Knot> knots;
  knots.reserve(keys_.size());
  for (const CameraKey& key : keys_) knots.push_back(knot_of(scene.keyframes[key.index], scene));
  std::vector<Track::Rates> zoom, re, im;
  for (size_t i = 0; i + 1 < keys_.size(); ++i) {
    const CameraKey &from = keys_[i], &to = keys_[i + 1];
    legs_.push_back({displacement(from, to), (to.radius / from.radius).log2(),
                     scene.keyframes[to.index].fly ? Flight::between(from, to) : std::nullopt});
    zoom.push_back(zoom_rates(legs_.back()));
  }
  zoom_ = Track(knots, zoom);
  for (size_t i = 0; i < legs_.size(); ++i) {
    re.push_back(pan_rates(i, &ComplexExp::re));
    im.push_back(pan_rates(i, &ComplexExp::im));
  }
  pan_re_ = Track(knots, re);
  pan_im_ = Track(knots, im);
}

Track::Rates CameraPath::zoom_rates(const Leg& leg) {
  if (!leg.flight) return {leg.octaves, leg.octaves};
  // Near its top a flight moves sideways, which no neighbour would carry on: under 1.4% of its speed past this.
  constexpr double kNearTheTop = 5;
  const double start = leg.flight->start(), end = leg.flight->end(), octaves = leg.flight->octaves();
  return {.start = -std::tanh(start) * octaves,
          .end = -std::tanh(end) * octaves,
          .rests_at_start = std::abs(start) < kNearTheTop,
          .rests_at_end = std::abs(end) < kNearTheTop};
}

// The derivative of the centre in zooming(), at both ends.
Track::Rates CameraPath::pan_rates(size_t leg, FloatExp ComplexExp::*axis) const {
  if (legs_[leg].flight) return {};
  const FloatExp distance = legs_[leg].displacement.*axis, r0 = keys_[leg].radius, r1 = keys_[leg + 1].radius;
  if (legs_[leg].octaves == 0) return {distance, distance};
  const FloatExp deep = std::min(r0, r1), shallow = std::max(r0, r1);
  const FloatExp scale = distance * std::abs(legs_[leg].octaves * ln2) / ((shallow - deep) * shallow);
  return {scale * (2 * r0 - deep) * r0 * zoom_.pace(leg).start, scale * (2 * r1 - deep) * r1 * zoom_.pace(leg).end};
}

View CameraPath::at(double time) const {
  if (legs_.empty()) return View::at(keys_.front().center, keys_.front().radius);
  const Track::Place place = zoom_.at(time);
  const std::optional<Flight>& flight = legs_[place.from].flight;
  return flight ? flying(place.from, *flight, place.progress) : zooming(place.from, place.progress);
}

View CameraPath::zooming(size_t leg, double progress) const {
  const bool inward = legs_[leg].octaves <= 0;
  const CameraKey &deep = keys_[inward ? leg + 1 : leg], &shallow = keys_[inward ? leg : leg + 1];
  const double octaves = std::abs(legs_[leg].octaves), height = inward ? 1 - progress : progress;
  const FloatExp radius = std::clamp(height < 0.5 ? deep.radius * FloatExp::exp2(octaves * height)
                                                  : shallow.radius * FloatExp::exp2(octaves * (height - 1)),
                                     deep.radius, shallow.radius);
  // (r - rd) / (rs - rd), in a form that keeps its digits when the radii are nearly equal.
  const FloatExp risen = octaves == 0  ? height
                         : octaves < 1 ? std::expm1(octaves * ln2 * height) / std::expm1(octaves * ln2)
                                       : (radius - deep.radius) / (shallow.radius - deep.radius);
  const FloatExp share = risen * radius / shallow.radius;
  const auto eased = [&](const Track& axis) {
    const LegPace& pace = axis.pace(leg);
    return inward ? bent(share, pace.end, pace.start) : bent(share, pace.start, pace.end);
  };
  const FloatExp share_re = eased(pan_re_), share_im = eased(pan_im_);
  const ComplexExp away = legs_[leg].displacement * (inward ? -1 : 1);
  View view{.anchor = deep.center,
            .offset = {away.re * share_re, away.im * share_im},
            .radius = radius,
            .deepest = deep.radius};
  if (!too_far(view)) return view;
  // Counting from the nearer keyframe leaves both exact, however many radii lie between them.
  if (share > 0.5) view.anchor = shallow.center, view.offset = {away.re * (share_re - 1), away.im * (share_im - 1)};
  return anchored_nearby(view);
}

// A flight stays within a radius or two of the keyframe that it is leaving or nearing.
View CameraPath::flying(size_t leg, const Flight& flight, double progress) const {
  const Flight::Place place = flight.at(progress);
  const CameraKey& key = keys_[place.outward ? leg : leg + 1];
  const ComplexExp offset = legs_[leg].displacement * (place.outward ? place.share : -place.share);
  return {key.center, offset, place.radius, 0, key.radius};
}

}  // namespace plunge
