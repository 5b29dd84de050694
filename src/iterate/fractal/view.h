#pragma once

#include "core/numeric/decimal.h"
#include "iterate/fractal/skew.h"
#include "iterate/fractal/transform.h"

namespace plunge {

// What the camera sees. Its centre is an exact anchor plus a small offset, so the frames of a leg share one anchor,
// and with it one reference orbit and one cache.
struct View {
  // Perturbation keeps its error bounds while the anchor is within this many radii of the centre.
  static constexpr double kFarthestAnchor = 256;

  Point anchor{};
  ComplexExp offset{};
  FloatExp radius = 1.5;  // Half the shorter side.
  double rotation = 0;    // Degrees.
  // The least radius of the views that share this anchor, along the short axis of any skew; never above `radius`.
  FloatExp deepest = 1.5;
  Skew skew{};  // Of the picture's offsets, before the rotation.

  static View at(const Point& center, FloatExp radius, double rotation = 0, const Skew& skew = {}) {
    return {.anchor = center, .radius = radius, .rotation = rotation, .deepest = radius / skew.longest(), .skew = skew};
  }
  // An offset in the picture is turned, and then skewed by this.
  Skew plane_skew() const { return skew.turned(rotation); }
  // Whole turns are dropped first, so that 360 degrees is exactly no turn.
  ViewTransform turn() const { return view_transform(std::fmod(rotation, 360)); }
  // From the picture to the plane. Under a large stretch its inverse is poor; in_picture() is not.
  ViewTransform transform() const {
    return skew.is_none() ? turn() : ViewTransform{plane_skew().matrix() * turn().matrix};
  }
  // Where an offset from the centre is seen, in radii.
  PicturePoint in_picture(const ComplexExp& from_center) const {
    const std::complex<double> radii = plane_skew().inverse()(from_center).over(radius);
    return turn().unit_inverse()({radii.real(), radii.imag()});
  }
  // Within 1/1000 of a pixel of the largest picture.
  Point center() const { return anchor.moved(offset, radius * 1e-9 / skew.longest()); }
  void hash_into(Hasher& hasher) const { hasher.add(anchor, offset, radius, rotation, deepest, skew); }
};

}  // namespace plunge
