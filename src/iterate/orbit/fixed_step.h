#pragma once

#include <complex>
#include <vector>

#include "core/numeric/big.h"
#include "iterate/fractal/formula.h"
#include "iterate/orbit/limb_kernels.h"

namespace plunge {

// Iterates lines of one square and some folds in fixed point (limb_kernels.h). An orbit stays near 1 in size and only
// its absolute error matters, so it needs none of the aligning, normalising and rounding that take most of MPFR's time.
class FixedStep {
 public:
  static bool suits(const Formula& formula, const BigComplex& c, int64_t bits);

  // Steps have at most `bits` after the point. The norm of z must be below kLargestLimbNorm, here and at each step.
  FixedStep(const Formula& formula, const BigComplex& c, const BigComplex& z, int64_t bits, int64_t index);
  FixedStep(const FixedStep&) = delete;
  FixedStep& operator=(const FixedStep&) = delete;

  // Makes one step, with at least `bits` after the point.
  void step(int64_t bits, SecondThread& thread) {
    if (bits > held_bits_ || bits + limbs_.limb_bits + kSpareBits < held_bits_) set_precision(bits);
    if (reflects_) fold();
    if (2 * exact_count_ < count_) return step_exactly(thread);
    exact_count_ = most_limbs_;
    kernel_(limbs_, count_, thread);
  }

  BigComplex z() const { return {to_big(limbs_.re), to_big(limbs_.im)}; }
  ComplexExp to_floatexp() const { return {to_floatexp(limbs_.re), to_floatexp(limbs_.im)}; }
  std::complex<double> to_double() const { return {to_double(limbs_.re), to_double(limbs_.im)}; }

 private:
  // The slack that keeps the precision from changing at every step.
  static constexpr int64_t kSpareBits = 12;

  [[gnu::noinline]] void set_precision(int64_t bits);
  [[gnu::noinline]] void fold();
  [[gnu::noinline]] void step_exactly(SecondThread& thread);
  void set_limbs(const Big& value, int64_t* limbs) const;
  Big to_big(const int64_t* limbs) const;
  [[gnu::noinline]] FloatExp to_floatexp(const int64_t* limbs) const;
  double to_double(const int64_t* limbs) const {
    return limbs[0] != 0 ? leading_value(limbs) : to_floatexp(limbs).to_double();
  }
  // Three limbs hold over 53 bits, unless the first is zero.
  double leading_value(const int64_t* limbs) const {
    const auto limb = [limbs](int i) { return static_cast<double>(limbs[i]); };
    return (limb(0) + (limb(1) + (limb(2) + limb(3) * per_radix_) * per_radix_) * per_radix_) * per_radix_;
  }

  FormulaLines lines_;
  size_t phase_;
  bool reflects_;
  std::vector<int64_t> words_;
  LimbArrays limbs_{};
  double per_radix_;
  int most_limbs_, count_;
  // The orbit of a point such as c = i has few digits at any precision. Limbs of z and c from this one on are zero.
  int exact_count_, c_count_ = 0;
  int64_t held_bits_ = 0;
  LimbKernel kernel_ = nullptr;
};

}  // namespace plunge
