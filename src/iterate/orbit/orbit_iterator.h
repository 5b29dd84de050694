#pragma once

#include <optional>

#include "iterate/orbit/big_step.h"
#include "iterate/orbit/fixed_step.h"

namespace plunge {

// All that is needed to take an orbit up again, with the same bits.
struct Waypoint {
  BigComplex z;
  FloatExp gain_norm = 1;  // The square of OrbitIterator's gain.
};

// Follows an orbit at a precision that tapers.
//
// A step multiplies an earlier error by p |z|^(p - 1), for power p; folds only reflect it. The gain is the product of
// those factors, restarted wherever it would fall below 1. A rounding that is `gain` times as coarse then does no more
// harm than one at full precision did when the gain was last 1, so log2(gain) bits are dropped. They are taken up again
// after a close pass, which shrinks the old errors along with the gain. Beside a minibrot this drops half the bits by
// the end of a period. A formula that stretches some directions less than others keeps all its bits.
class OrbitIterator {
 public:
  // `c` must outlive this. A step at gain 1 errs by a few times 2^-bits. `start` is at this index of the orbit.
  OrbitIterator(const Formula& formula, const BigComplex& c, int64_t bits, const Waypoint& start, int64_t index = 0);

  static bool can_step() { return true; }
  [[gnu::flatten]] void step() {
    if (tapers_) raise_gain();
    const int64_t bits = std::max(kLeastBits, bits_ - gain_norm_.exponent() / 2);
    if (fixed_ && norm_ < kLargestLimbNorm) {
      fixed_->step(bits, thread_);
      z_ = fixed_->to_double();
    } else {
      step_in_mpfr(bits);
    }
    norm_ = z_.real() * z_.real() + z_.imag() * z_.imag();
    ++index_;
  }

  // The value, which underflows at a very close pass.
  std::complex<double> z() const { return z_; }
  ComplexExp to_floatexp() const { return fixed_ ? fixed_->to_floatexp() : big_.value().z().to_floatexp(); }
  Waypoint waypoint() const { return {fixed_ ? fixed_->z() : big_.value().z(), gain_norm_}; }
  // Those of the next step, if it needs them (exact_folds.h).
  std::vector<FloatExp> exact_folds() const;

 private:
  static constexpr int64_t kLeastBits = 80;

  bool norm_fits_a_double() const { return norm_ > 0x1p-900 && norm_ < 0x1p900; }
  void raise_gain() {
    gain_norm_ = only_squares_ && norm_fits_a_double()
                     ? FloatExp(gain_norm_.mantissa() * 4 * norm_, gain_norm_.exponent())
                     : gain_norm_ * slope_norm();
    if (gain_norm_.exponent() < 0) gain_norm_ = 1;
  }
  [[gnu::noinline]] FloatExp slope_norm() const;
  [[gnu::noinline]] void step_in_mpfr(int64_t bits);

  const Formula& formula_;
  const BigComplex& c_;
  FormulaLines lines_;
  bool only_squares_, tapers_;
  int64_t bits_, index_;
  FloatExp gain_norm_;
  std::complex<double> z_;
  double norm_;
  SecondThread thread_;
  std::optional<FixedStep> fixed_;  // Exactly one of these two is set.
  std::optional<BigStep> big_;
};

}  // namespace plunge
