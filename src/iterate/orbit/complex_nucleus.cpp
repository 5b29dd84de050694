#include <fmt/format.h>

#include "iterate/orbit/critical_orbit.h"
#include "iterate/orbit/nucleus.h"

namespace plunge {
namespace {

constexpr int kMostNewtonSteps = 64;

BigComplex operator-(const BigComplex& a, const BigComplex& b) { return {a.re - b.re, a.im - b.im}; }
BigComplex operator/(const BigComplex& a, const BigComplex& b) {
  const Big norm = b.re * b.re + b.im * b.im;
  return {(a.re * b.re + a.im * b.im) / norm, (a.im * b.re - a.re * b.im) / norm};
}
BigComplex with_bits(const BigComplex& z, int64_t bits) { return z - BigComplex{Big(bits), Big(bits)}; }

// Newton's method for a zero of z after `period` steps.
//
// Its derivative has only 53 bits, which would limit each step to as many new ones. So once the secant through the last
// two values agrees with the derivative, the secant takes its place. That gains digits at the rate 1.6, not 2, but a
// step takes one orbit in high precision, not an orbit and a derivative at three times the cost.
class NewtonSteps {
 public:
  NewtonSteps(const Formula& formula, int64_t period) : formula_(formula), period_(period) {}

  // What to subtract from `c`. Nothing if its orbit escapes.
  std::optional<BigComplex> at(const BigComplex& c, const Task& task) {
    ++round_;
    CriticalOrbit orbit(formula_, c, CriticalOrbit::Derivatives::kByC);
    while (orbit.steps < period_) {
      report_newton_step(round_, orbit.steps, period_, task);
      orbit.advance();
      if (orbit.has_escaped()) return std::nullopt;
    }
    if (abs(orbit.by_c).is_zero()) return std::nullopt;
    BigComplex z = with_bits(orbit.big_z(), c.re.bits()), slope{Big(orbit.by_c.re, 53), Big(orbit.by_c.im, 53)};
    if (last_ && !abs((c - last_->c).to_floatexp()).is_zero()) {
      const BigComplex secant = (z - last_->z) / (c - last_->c);
      if (abs(secant.to_floatexp() - orbit.by_c) < abs(orbit.by_c) * kAgreement) slope = secant;
    }
    last_ = {c, z};
    return z / slope;
  }

 private:
  // The derivative's own error is about this, for the longest periods.
  static constexpr double kAgreement = 0x1p-32;
  struct Value {
    BigComplex c, z;
  };

  const Formula& formula_;
  int64_t period_;
  int round_ = 0;
  std::optional<Value> last_;
};

// Size and shape estimates after Claude Heiland-Allen. Nothing if the period is a multiple of the true one.
std::optional<MeasuredNucleus> examine(const Formula& formula, const BigComplex& c, int64_t period, FloatExp error,
                                       const Task& task) {
  CriticalOrbit orbit(formula, c, CriticalOrbit::Derivatives::kSecond);
  for (; orbit.steps < period; orbit.advance()) {
    task.check();
    if (abs(orbit.z) <= abs(orbit.by_c) * error) return std::nullopt;
  }
  if (formula.power != 2) {
    const FloatExp size = FloatExp::exp2(-abs(orbit.by_z).log2() / (formula.power - 1)) / abs(orbit.by_c);
    return MeasuredNucleus{c, period, {size, 0}, false};
  }
  const ComplexExp size = ComplexExp{1, 0} / (orbit.by_c * orbit.by_z);
  // Near 0 for a cardioid, and near -1 for a disc.
  const ComplexExp shape = size * (orbit.by_c_twice / orbit.by_c * 0.5 + orbit.by_c_and_z / orbit.by_z);
  return MeasuredNucleus{c, period, size, abs(shape + ComplexExp{1, 0}) < abs(shape)};
}

}  // namespace

void report_newton_step(int round, int64_t step, int64_t period, const Task& task) {
  task.check();
  if (step % 4096 == 0)
    task.report(fmt::format("Newton's method, round {}:", round),
                static_cast<double>(step) / static_cast<double>(period));
}

std::optional<MeasuredNucleus> locate_complex_nucleus(const Formula& formula, BigComplex c, int64_t period,
                                                      FloatExp range, const Task& task) {
  // A minibrot is as a rule about as far below a view as that view is below the whole set.
  int64_t bits = 2 * bits_for(range);
  const BigComplex start = c;
  NewtonSteps steps(formula, period);
  FloatExp last = range;
  for (int i = 0; i < kMostNewtonSteps; ++i) {
    c = with_bits(c, std::min(bits, bits_for_newton_step(range, last)));
    const std::optional<BigComplex> step = steps.at(c, task);
    if (!step) return std::nullopt;
    c = c - *step;
    if (abs((c - start).to_floatexp()) > range) return std::nullopt;
    const FloatExp error(1, 24 - bits);
    last = std::max(abs(step->to_floatexp()), error);
    if (last > error || c.re.bits() < bits) continue;
    std::optional<MeasuredNucleus> nucleus = examine(formula, c, period, error.scaled(8), task);
    if (!nucleus || bits >= bits_for(abs(nucleus->size)) + 32) return nucleus;
    bits = bits_for(abs(nucleus->size)) + 64;
  }
  return std::nullopt;
}

}  // namespace plunge
