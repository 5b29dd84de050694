#pragma once

#include <complex>

#include "iterate/fractal/linear_map.h"

namespace plunge {

// Offsets are doubles, whose rounding along the long axis is 2^-53 stretch^2 of the picture's size along the short one.
// That is a fraction of a pixel at a stretch of a million, unless the axes are those of the plane.
inline constexpr double kLargestSharpStretch = 2e6, kLargestStretch = 1e7;

// The map Rot(angle) diag(stretch, 1 / stretch) Rot(-angle), with y upward. It keeps areas, and takes a circle to an
// ellipse. It is kept in factors, because the entries of its matrix would lose the short axis to rounding.
//
// Skews are the points of a hyperbolic plane, in which the distance between two is the stretch that is left when one
// undoes the other. Two large stretches are far apart unless their angles agree to 1 / stretch^2.
struct Skew {
  double stretch = 1;
  double angle = 0;  // Degrees.

  // The skew whose ellipse has the shape of the one that `map` makes of a circle, up to kLargestStretch.
  static Skew of(const Matrix& map);

  bool is_none() const { return stretch == 1; }
  // The stretch along the long axis, which is at least 1, and that axis.
  double longest() const { return std::max(stretch, 1 / stretch); }
  std::complex<double> long_axis() const;
  // The same map, with a stretch of at least 1 and an angle from 0 to 180. The angle of no skew is 0.
  Skew normalised() const;
  Skew inverse() const { return {1 / stretch, angle}; }
  // The same ellipse, turned anticlockwise.
  Skew turned(double degrees) const;

  Matrix matrix() const;
  ComplexExp operator()(const ComplexExp& offset) const;
  // The inverse of `base` times this. It is exactly the identity for equal skews.
  Matrix relative_to(const Skew& base) const;
  // The skew of a picture that has this one, and is then given `further` too.
  Skew compounded(const Skew& further) const;
  // In octaves of stretch.
  double distance_to(const Skew& other) const;
  // A share of the shortest way to `other`.
  Skew toward(const Skew& other, double share) const;

  // No skew adds nothing, so that the digests of unskewed views are those of earlier releases.
  void hash_into(Hasher& hasher) const {
    if (!is_none()) hasher.add("skew", stretch, angle);
  }
  bool operator==(const Skew& other) const { return stretch == other.stretch && (is_none() || angle == other.angle); }
};

}  // namespace plunge
