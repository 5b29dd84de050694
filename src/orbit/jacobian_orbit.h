#pragma once

#include "fractal/skew.h"
#include "orbit/orbit_iterator.h"

namespace plunge {

// Follows a point's orbit at that point's precision, and its derivatives as real matrices of 53 bits. It serves any
// perturbable formula, which must outlive it. It starts where z is the point: at step 1, or at step 0 in a Julia set.
class JacobianOrbit {
 public:
  JacobianOrbit(const Formula& formula, const BigComplex& point);

  void advance();

  int64_t steps;
  ComplexExp z;
  // By the first value of z, and by the point. They differ by what c adds.
  LinearMap by_z = LinearMap::of(Matrix::identity()), by_point = by_z;

 private:
  FormulaLines lines_;
  bool is_julia_;
  BigComplex c_;
  OrbitIterator iterator_;
};

// The root of the factor by which a map changes areas.
FloatExp mean_stretch(const LinearMap& map);
// The skew of a view that the map makes round, up to kLargestSharpStretch.
Skew skew_that_undoes(const LinearMap& map);

// A fold along the real axis gives a point on it two derivatives. This moves such a point by a few of its last bits to
// the side where the derivative is smaller, which is where the detail lies. It leaves other points as they are.
BigComplex off_the_axis(const Formula& formula, const BigComplex& point);

}  // namespace plunge
