#include "iterate/orbit/jacobian_orbit.h"

#include "iterate/orbit/critical_orbit.h"
#include "iterate/orbit/linear_span.h"

namespace plunge {

JacobianOrbit::JacobianOrbit(const Formula& formula, const BigComplex& point)
    : steps(formula.julia ? 0 : 1),
      z(point.to_floatexp()),
      lines_(formula.lines()),
      is_julia_(formula.julia.has_value()),
      c_(formula.julia ? formula.julia->to_big(point.re.bits()) : point),
      iterator_(formula, c_, point.re.bits() + kPeriodBits, {point}, steps) {}

void JacobianOrbit::advance() {
  const LinearMap derivative = LinearStep::at(lines_.at(steps), z).derivative;
  by_z = derivative * by_z;
  by_point = is_julia_ ? by_z : derivative * by_point + LinearMap::of(Matrix::identity());
  iterator_.step();
  z = iterator_.to_floatexp();
  ++steps;
}

FloatExp mean_stretch(const LinearMap& map) {
  const Matrix& m = map.matrix;
  // Rounding hides any smaller determinant.
  const double least = m.norm() / kLargestStretch;
  return {std::max(least, std::sqrt(std::abs(m.xx * m.yy - m.xy * m.yx))), map.exponent};
}

Skew skew_that_undoes(const LinearMap& map) {
  const Matrix& m = map.matrix;
  const Skew skew = Skew::of({m.yy, -m.xy, -m.yx, m.xx});
  return {std::min(skew.stretch, kLargestSharpStretch), skew.angle};
}

BigComplex off_the_axis(const Formula& formula, const BigComplex& point) {
  constexpr int kSteps = 64;  // The two derivatives soon keep their ratio.
  const int64_t bits = point.re.bits();
  const FloatExp nudge(1, 40 - bits);
  if (!formula.has_abs() || abs(point.im.to_floatexp()) > nudge) return point;
  const BigComplex above{point.re, Big(nudge, bits)}, below{point.re, Big(-nudge, bits)};
  JacobianOrbit upper(formula, above), lower(formula, below);
  while (upper.steps < kSteps && abs(upper.z) < kEscapeRadius && abs(upper.z) > 0x1p-20)
    upper.advance(), lower.advance();
  return mean_stretch(lower.by_point) < mean_stretch(upper.by_point) ? below : above;
}

}  // namespace plunge
