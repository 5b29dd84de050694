#pragma once

#include "iterate/fractal/skew.h"
#include "iterate/orbit/orbit_iterator.h"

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

// Tells when to give up an orbit that neither escapes nor settles. Near the set, the scale that an orbit resolves falls
// exponentially with its steps. At a parabolic point it falls only as a power of them, and between folds it may stall.
class IdleWatch {
 public:
  explicit IdleWatch(int64_t age = 0) : last_gain_(age) {}

  void note(int64_t steps, FloatExp resolved) {
    if (resolved < mark_) mark_ = resolved.scaled(-kOctavesOfGain), last_gain_ = std::max(last_gain_, steps);
  }
  bool is_idle(int64_t steps) const { return steps > kLeastSteps + kAges * last_gain_; }

 private:
  // In so many times its age, even the cube of the steps gains fewer octaves than this.
  static constexpr int64_t kLeastSteps = 100'000, kAges = 16, kOctavesOfGain = 14;

  FloatExp mark_ = 1;
  int64_t last_gain_;
};

// The root of the factor by which a map changes areas.
FloatExp mean_stretch(const LinearMap& map);
// The skew of a view that the map makes round, up to kLargestSharpStretch.
Skew skew_that_undoes(const LinearMap& map);

// A fold along the real axis gives a point on it two derivatives. This moves such a point by a few of its last bits to
// the side where the derivative is smaller, which is where the detail lies. It leaves other points as they are.
BigComplex off_the_axis(const Formula& formula, const BigComplex& point);

}  // namespace plunge
