#include "iterate/orbit/orbit_iterator.h"

#include <algorithm>

#include "iterate/orbit/exact_folds.h"

namespace plunge {

OrbitIterator::OrbitIterator(const Formula& formula, const BigComplex& c, int64_t bits, const Waypoint& start,
                             int64_t index)
    : formula_(formula),
      c_(c),
      lines_(formula.lines()),
      only_squares_(lines_.largest_degree() == 2 && !lines_.has_mixed_degrees()),
      tapers_(std::ranges::all_of(lines_, &FormulaLine::conformal)),
      bits_(std::max(bits, kLeastBits)),
      index_(index),
      gain_norm_(start.gain_norm),
      z_(start.z.to_floatexp().over(1)),
      norm_(std::norm(z_)),
      thread_(bits) {
  if (FixedStep::suits(formula, c, bits_) && norm_ < kLargestLimbNorm) {
    fixed_.emplace(formula, c, start.z, bits_, index);
  } else {
    big_.emplace(formula, c, start.z, bits_, index);
  }
}

std::vector<FloatExp> OrbitIterator::exact_folds() const {
  std::vector<FloatExp> parts;
  const FormulaLine& line = lines_.at(index_);
  if (norm_ > 0x1p-24 ? needs_exact_folds(line, z_) : needs_exact_folds(line, to_floatexp())) {
    SecondThread thread(0);
    BigStep(formula_, c_, waypoint().z, bits_, index_).step(bits_, thread, &parts);
  }
  return parts;
}

FloatExp OrbitIterator::slope_norm() const {
  const int power = lines_.at(index_).degree();
  FloatExp norm = norm_, slope = power * power;
  if (!norm_fits_a_double()) {
    const ComplexExp z = to_floatexp();
    norm = z.re * z.re + z.im * z.im;
  }
  for (int i = 1; i < power; ++i) slope = slope * norm;
  return slope;
}

void OrbitIterator::step_in_mpfr(int64_t bits) {
  if (fixed_) {
    big_.emplace(formula_, c_, fixed_->z(), bits_, index_);
    fixed_.reset();
  }
  big_.value().step(bits, thread_);
  z_ = to_floatexp().over(1);
}

}  // namespace plunge
