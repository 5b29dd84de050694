#include "orbit/orbit_iterator.h"

namespace plunge {

OrbitIterator::OrbitIterator(const Formula& formula, const BigComplex& c, int64_t bits, const Waypoint& start)
    : formula_(formula),
      c_(c),
      power_(static_cast<int>(formula.power)),
      bits_(std::max(bits, kLeastBits)),
      gain_norm_(start.gain_norm),
      z_(start.z.to_floatexp().over(1)),
      norm_(std::norm(z_)),
      thread_(bits) {
  if (FixedStep::suits(formula, c, bits_) && norm_ < kLargestLimbNorm) {
    fixed_.emplace(formula, c, start.z, bits_);
  } else {
    big_.emplace(formula, c, start.z, bits_);
  }
}

FloatExp OrbitIterator::slope_norm() const {
  FloatExp norm = norm_, slope = power_ * power_;
  if (!norm_fits_a_double()) {
    const ComplexExp z = to_floatexp();
    norm = z.re * z.re + z.im * z.im;
  }
  for (int i = 1; i < power_; ++i) slope = slope * norm;
  return slope;
}

void OrbitIterator::step_in_mpfr(int64_t bits) {
  if (fixed_) {
    big_.emplace(formula_, c_, fixed_->z(), bits_);
    fixed_.reset();
  }
  big_.value().step(bits, thread_);
  z_ = to_floatexp().over(1);
}

}  // namespace plunge
