#include "iterate/orbit/nonlinear_terms.h"

#include <cassert>

namespace plunge {
namespace {

using Terms = NonlinearTerms::Terms;

// Without the standard operator's care for infinities, which costs a test and a branch.
std::complex<double> times(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// The same series, for an x that is `factor` times as large.
Terms rescaled(const Terms& terms, std::complex<double> factor) {
  const std::complex<double> square = times(factor, factor);
  return {times(terms[0], factor), times(terms[1], square), times(terms[2], times(square, factor))};
}

// p, and then x (1 + w x).
Terms after_step(const Terms& p, std::complex<double> w) {
  return {p[0] + w, p[1] + 2.0 * times(w, p[0]), p[2] + times(w, 2.0 * p[1] + times(p[0], p[0]))};
}

// p, and then q.
Terms composed(const Terms& p, const Terms& q) {
  const Terms sum = after_step(p, q[0]);
  return {sum[0], sum[1] + q[1], sum[2] + 3.0 * times(q[1], p[0]) + q[2]};
}

// A complex number as a mantissa and one exponent, which is quicker to work with than two.
struct Scaled {
  std::complex<double> mantissa;
  int64_t exponent;

  explicit Scaled(const ComplexExp& z) : exponent(std::max(z.re.exponent(), z.im.exponent())) {
    mantissa = {z.re.mantissa() * power_of_two(z.re.exponent() - exponent),
                z.im.mantissa() * power_of_two(z.im.exponent() - exponent)};
  }
};

// At least |z|, and at most 12% more.
double size_bound(std::complex<double> z) {
  const double x = std::abs(z.real()), y = std::abs(z.imag());
  return std::max(x, y) + std::min(x, y) / 2;
}

std::complex<double> over_twice(std::complex<double> a, std::complex<double> z) {
  return times(a, std::conj(z)) * (0.5 / (z.real() * z.real() + z.imag() * z.imag()));
}

}  // namespace

NonlinearTerms joined(const NonlinearTerms& first, const ComplexExp& a, const ComplexExp& z,
                      const NonlinearTerms& second) {
  const Scaled factor(a), joint(z);
  assert(joint.mantissa != 0.0);
  // The step's w, and the second span's S times the factor by which x reaches it.
  const std::complex<double> step = over_twice(factor.mantissa, joint.mantissa);
  const std::complex<double> later = times(factor.mantissa, joint.mantissa) * (2 * second.bound.mantissa());
  const int64_t step_exponent = factor.exponent - joint.exponent;
  const int64_t later_exponent = factor.exponent + joint.exponent + second.bound.exponent();
  const FloatExp bound =
      first.bound + FloatExp(size_bound(step), step_exponent) + FloatExp(size_bound(later), later_exponent);
  if (bound.is_zero()) return {};
  const auto per_bound = [&, inverse = 1 / bound.mantissa()](int64_t exponent) {
    return inverse * power_of_two(exponent - bound.exponent());
  };
  const Terms head = rescaled(first.terms, first.bound.mantissa() * per_bound(first.bound.exponent()));
  return {bound, composed(after_step(head, step * per_bound(step_exponent)),
                          rescaled(second.terms, later * per_bound(later_exponent)))};
}

void NonlinearRun::extend(std::complex<double> z) {
  const std::complex<double> w = over_twice(a_, z);
  terms_ = after_step(terms_, w);
  bound_ += size_bound(w);
  a_ = times(a_, 2.0 * z);
}

NonlinearTerms NonlinearRun::terms() const {
  return bound_ > 0 ? NonlinearTerms{bound_, rescaled(terms_, 1 / bound_)} : NonlinearTerms();
}

}  // namespace plunge
