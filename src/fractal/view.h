#pragma once

#include "fractal/transform.h"
#include "numeric/decimal.h"

namespace plunge {

// What the camera sees. Its centre is an exact anchor plus a small offset, so the frames of a leg share one anchor,
// and with it one reference orbit and one cache.
struct View {
  // Perturbation keeps its error bounds while the anchor is within this many radii of the centre.
  static constexpr double kFarthestAnchor = 256;

  Point anchor{};
  ComplexExp offset{};
  FloatExp radius = 1.5;   // Half the shorter side.
  double rotation = 0;     // Degrees.
  FloatExp deepest = 1.5;  // The least radius of the views that share this anchor; never above `radius`.

  static View at(const Point& center, FloatExp radius, double rotation = 0) {
    return {.anchor = center, .radius = radius, .rotation = rotation, .deepest = radius};
  }
  // Whole turns are dropped first, so that 360 degrees is exactly no turn.
  ViewTransform transform() const { return view_transform(std::fmod(rotation, 360)); }
  // Within 1/1000 of a pixel of the largest picture.
  Point center() const { return anchor.moved(offset, radius * 1e-9); }
  void hash_into(Hasher& hasher) const { hasher.add(anchor, offset, radius, rotation, deepest); }
};

}  // namespace plunge
