#pragma once

#include "fractal/formula.h"
#include "numeric/big.h"
#include "orbit/second_thread.h"

namespace plunge {

// Iterates a formula of whole power in MPFR, without allocating. It serves where FixedStep does not: for higher powers,
// and at precisions where GMP's fast multiplication wins.
class BigStep {
 public:
  // `c` must outlive this. Steps have at most `bits` of precision.
  BigStep(const Formula& formula, const BigComplex& c, const BigComplex& z, int64_t bits);

  // Makes one step, with a precision of at least `bits`.
  void step(int64_t bits, SecondThread& thread);
  const BigComplex& z() const { return z_; }

 private:
  void set_precision(int64_t bits);
  void square(SecondThread& thread);
  void multiply_by_base(SecondThread& thread);

  Family family_;
  unsigned power_;
  const BigComplex& full_c_;
  BigComplex z_, c_, base_, scratch_;
};

}  // namespace plunge
