#pragma once

#include "fractal/formula.h"
#include "numeric/big.h"

namespace plunge {

struct BigComplex {
  Big re, im;

  static BigComplex of(const Point& point, int64_t bits) { return {point.re.to_big(bits), point.im.to_big(bits)}; }
  ComplexExp to_floatexp() const { return {re.to_floatexp(), im.to_floatexp()}; }
};

// Iterates a formula of whole power in MPFR, without allocating.
class BigStep {
 public:
  BigStep(const Formula& formula, BigComplex c);

  void operator()(BigComplex& z);

 private:
  void square(BigComplex& z);
  void multiply_by_base(BigComplex& z);

  Family family_;
  unsigned power_;
  BigComplex c_, base_, scratch_;
};

}  // namespace plunge
