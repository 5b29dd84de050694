#pragma once

#include <array>
#include <complex>

#include "core/numeric/floatexp.h"

// The next terms of a BLA for z^2 + c, which let it hold for offsets about 2^19 times as large.
//
// Leave dc aside, and write the offset after k steps as d = A_k x, where A_k is the linear factor so far. A step is
// then x' = x (1 + w x) with w = A_k / 2Z_k, and a whole span is x (1 + p_1 x + p_2 x^2 + ...). Each step's series is
// bounded term by term by that of x / (1 - |w| x), and those compose to x / (1 - S x), where S is the sum of all |w|.
// So |p_i| <= S^i, and three terms leave out a share of about (S x)^4. The products of x with dc are still dropped, and
// so the bound on dc stays as it is (linear_span.h).
namespace plunge {

// The terms hold while S x is below this. Its fourth power is kLinearity.
inline constexpr double kLargestNonlinearity = 0x1p-7;

struct NonlinearTerms {
  using Terms = std::array<std::complex<double>, 3>;

  FloatExp bound{};  // S.
  Terms terms{};     // p_i / S^i.
};

// Those of a span with the linear factor `a`, the step from `z` at its end, and a second span. `z` is not zero.
NonlinearTerms joined(const NonlinearTerms& first, const ComplexExp& a, const ComplexExp& z,
                      const NonlinearTerms& second);

// Builds the terms a step at a time in plain doubles, for a run between two checkpoints.
class NonlinearRun {
 public:
  void extend(std::complex<double> z);
  NonlinearTerms terms() const;

 private:
  std::complex<double> a_ = 1;
  double bound_ = 0;
  NonlinearTerms::Terms terms_{};  // p_i.
};

}  // namespace plunge
