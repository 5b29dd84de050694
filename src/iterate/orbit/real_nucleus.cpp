#include <tbb/parallel_invoke.h>

#include "iterate/orbit/jacobian_orbit.h"
#include "iterate/orbit/nucleus.h"

namespace plunge {
namespace {

// After so many steps, each must be at most half of the one before. Between folds the method can go round in circles.
constexpr int kFreeNewtonSteps = 8, kMostRealNewtonSteps = 64;
// The differences that stand for the derivative are taken over 2^-64 of the last step, with this many more bits.
constexpr int64_t kDifferenceOctaves = 64, kDifferenceBits = 192;

// The least distortion of a bulb of z^d + c, which is that of period 2; see measure_copy(). For d = 2 it is 1/4, while
// the largest minibrot has 1/27.
double bulb_distortion(double degree) { return (degree - 1) / std::pow(degree, degree / (degree - 1)); }
constexpr double kShareOfBulbDistortion = 0.6;

// Nothing if the orbit escapes.
std::optional<BigComplex> value_after(const Formula& formula, const BigComplex& c, int64_t period, int round,
                                      const Task& task) {
  OrbitIterator orbit(formula, c, c.re.bits(), {c}, 1);
  for (int64_t step = 1; step < period; ++step) {
    report_newton_step(round, step, period, task);
    orbit.step();
    if (!(std::norm(orbit.z()) <= kEscapeRadius * kEscapeRadius)) return std::nullopt;
  }
  return orbit.waypoint().z;
}

// What to subtract from `c`. A derivative of 53 bits would gain only a few bits a step under a strong shear, whereas
// differences in high precision double the digits each time.
std::optional<BigComplex> newton_step(const Formula& formula, const BigComplex& c, int64_t period, FloatExp span,
                                      int round, const Task& task) {
  std::optional<BigComplex> z, right, above;
  tbb::parallel_invoke([&] { z = value_after(formula, c, period, round, task); },
                       [&] {
                         right = value_after(formula, moved_by(c, {span, 0}), period, round, task);
                       },
                       [&] {
                         above = value_after(formula, moved_by(c, {0, span}), period, round, task);
                       });
  if (!z || !right || !above) return std::nullopt;
  const Big xx = right->re - z->re, yx = right->im - z->im, xy = above->re - z->re, yy = above->im - z->im;
  const Big determinant = (xx * yy - xy * yx) / Big(span, 53);
  if (determinant.to_floatexp().is_zero()) return std::nullopt;
  return BigComplex{(yy * z->re - xy * z->im) / determinant, (xx * z->im - yx * z->re) / determinant};
}

// Near the nucleus, a period takes a small w to A f(w) + J dc, where f is the first line, of degree d, A is the
// derivative by z_1 and J that by c. Scaled by s = |A|^(1 / (d - 1)), that is the set of f itself in s J dc. This
// extends Claude Heiland-Allen's estimate of a minibrot's size.
//
// That holds while the other steps are linear for a w of 1 / s. The sum of their relative errors is the distortion.
std::optional<MeasuredNucleus> measure_copy(const Formula& formula, const BigComplex& c, int64_t period, FloatExp error,
                                            const Task& task) {
  const FormulaLines lines = formula.lines();
  if (abs(c.to_floatexp()) <= error)
    return period == std::ssize(lines) ? std::optional(MeasuredNucleus{c, period, {1, 0}, false}) : std::nullopt;
  JacobianOrbit orbit(formula, off_the_axis(formula, c));
  FloatExp curvature;
  for (; orbit.steps < period; orbit.advance()) {
    task.check();
    if (abs(orbit.z) <= orbit.by_point.norm() * error) return std::nullopt;
    curvature = curvature + mean_stretch(orbit.by_z) / abs(orbit.z) * (lines.at(orbit.steps).degree() - 1);
  }
  const FloatExp gain = mean_stretch(orbit.by_z);
  if (gain.is_zero() || mean_stretch(orbit.by_point).is_zero()) return std::nullopt;
  const Skew skew = skew_that_undoes(orbit.by_point);
  if (skew.stretch >= kLargestSharpStretch) return std::nullopt;  // No view could show it.
  const FloatExp scale = FloatExp::exp2(gain.log2() / (lines[0].degree() - 1));
  return MeasuredNucleus{
      .c = c,
      .period = period,
      .size = {1 / (scale * mean_stretch(orbit.by_point)), 0},
      .is_bulb = curvature > gain * scale * bulb_distortion(lines[0].degree()) * kShareOfBulbDistortion,
      .skew = skew};
}

}  // namespace

std::optional<MeasuredNucleus> locate_real_nucleus(const Formula& formula, const BigComplex& start, int64_t period,
                                                   FloatExp range, const Skew& skew, const Task& task) {
  // A minibrot is as a rule about as far below a view as that view is below the whole set.
  int64_t bits = 2 * bits_for(range);
  BigComplex c = start;
  FloatExp last = range;
  for (int i = 0; i < kMostRealNewtonSteps; ++i) {
    const FloatExp error(1, 24 - bits), span = std::max(last, error).scaled(-kDifferenceOctaves);
    const int64_t working = std::min(bits, bits_for_newton_step(range, last));
    c = moved_by(c, {}, working + kDifferenceBits);
    const std::optional<BigComplex> step = newton_step(formula, c, period, span, i + 1, task);
    if (!step) return std::nullopt;
    c = {c.re - step->re, c.im - step->im};
    if (abs(skew.inverse()(offset_of(c, start))) > range) return std::nullopt;
    const FloatExp length = abs(step->to_floatexp());
    if (i >= kFreeNewtonSteps && length > last / 2) return std::nullopt;
    last = std::max(length, error * 2);
    if (length > error || working < bits) continue;
    BigComplex rounded{Big(bits), Big(bits)};
    mpfr_set(rounded.re.get(), c.re.get(), MPFR_RNDN);
    mpfr_set(rounded.im.get(), c.im.get(), MPFR_RNDN);
    std::optional<MeasuredNucleus> nucleus = measure_copy(formula, rounded, period, error.scaled(8), task);
    if (!nucleus) return std::nullopt;
    const int64_t needed = bits_for(abs(nucleus->size) / nucleus->skew.stretch) + 32;
    if (bits >= needed) return nucleus;
    bits = needed + 32;
  }
  return std::nullopt;
}

}  // namespace plunge
