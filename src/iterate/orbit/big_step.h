#pragma once

#include "core/numeric/big.h"
#include "iterate/fractal/formula.h"
#include "iterate/orbit/second_thread.h"

namespace plunge {

// Iterates a formula of whole power in MPFR, without allocating. It serves where FixedStep does not: for higher powers,
// rotations, and precisions where GMP's fast multiplication wins.
class BigStep {
 public:
  // `c` must outlive this. Steps have at most `bits` of precision. `z` is the orbit's value number `index`.
  BigStep(const Formula& formula, const BigComplex& c, const BigComplex& z, int64_t bits, int64_t index = 0);

  // Makes one step, with a precision of at least `bits`. `folded`, if given, gains each part as it is about to be
  // folded.
  void step(int64_t bits, SecondThread& thread, std::vector<FloatExp>* folded = nullptr);
  const BigComplex& z() const { return z_; }

 private:
  struct Operations;

  void set_precision(int64_t bits);

  FormulaLines lines_;
  size_t phase_;
  const BigComplex& full_c_;
  BigComplex z_, c_, stored_, scratch_, turn_;
};

}  // namespace plunge
