#include "orbit/linear_span.h"

#include <numbers>

namespace plunge {
namespace {

double sign(double value) { return std::copysign(1.0, value); }

// A LinearStep in plain doubles.
std::pair<Matrix, double> linearise(const Family& family, int power, std::complex<double> z) {
  const double size = std::sqrt(std::norm(z));
  double radius = kLinearity * size / (power - 1);
  const auto fold = [&radius](bool folds, double value, double stretch) {
    if (!folds) return 1.0;
    radius = std::min(radius, std::abs(value) / (8 * stretch));
    return sign(value);
  };
  const double before_re = fold(family.abs_re_before, z.real(), 1);
  const double before_im = fold(family.abs_im_before, z.imag(), 1) * (family.conjugate ? -1 : 1);
  const Matrix times_z = Matrix::times({z.real() * before_re, z.imag() * before_im});
  Matrix slope = times_z;
  for (int i = 2; i < power; ++i) slope = slope * times_z;
  const Matrix raised = slope * times_z;
  slope = slope * power;
  if (family.holomorphic()) return {slope, radius};
  const Matrix after{fold(family.abs_re_after, raised.xx, slope.norm()), 0, 0,
                     fold(family.abs_im_after, raised.yx, slope.norm())};
  return {after * slope * Matrix{before_re, 0, 0, before_im}, radius};
}

// Lowers `bound` so that `stretch` times it stays within `limit`.
template <class Real>
void tighten(Real& bound, Real limit, Real stretch) {
  if (bound * stretch > limit) bound = limit / stretch;
}

}  // namespace

LinearStep LinearStep::at(const Formula& formula, const ComplexExp& z) {
  // Every formula is homogeneous, so the step can be studied at unit size.
  const int64_t exponent = std::max(z.re.exponent(), z.im.exponent());
  if (exponent == FloatExp::kZeroExponent) return {};
  const auto power = static_cast<int>(formula.power);
  const auto [derivative, radius] = linearise(formula.family, power, z.over(FloatExp(1, exponent)));
  return {LinearMap::of(derivative, exponent * (power - 1)), FloatExp(radius, exponent)};
}

[[gnu::flatten]] LinearSpan joined(const LinearSpan& first, const LinearStep& between, const LinearSpan& second) {
  LinearSpan span = first;
  const auto confine_offset_to = [&span](FloatExp limit) {
    tighten(span.d_radius, limit, span.a.norm());
    tighten(span.dc_radius, limit, span.b.norm());
  };
  confine_offset_to(between.radius);
  span.a = between.derivative * span.a;
  span.b = between.derivative * span.b + LinearMap::of(Matrix::identity());
  confine_offset_to(second.d_radius);
  span.a = second.a * span.a;
  span.b = second.a * span.b + second.b;
  span.dc_radius = std::min(span.dc_radius, second.dc_radius);
  return span;
}

FloatExp radius_before_step(FloatExp z, int power, FloatExp limit) {
  if (limit.is_zero()) return {};
  const FloatExp dominating = FloatExp::exp2(limit.log2() / power) - z;
  FloatExp small = z / power, slope = std::numbers::e * power;
  for (int i = 1; i < power; ++i) slope = slope * z;
  tighten(small, limit, slope);
  return std::max(small, dominating);
}

void GeneralRun::extend(std::complex<double> z) {
  const auto [derivative, radius] = linearise(family_, power_, z);
  tighten(d_radius_, radius, a_size_);
  tighten(dc_radius_, radius, b_size_);
  a_ = derivative * a_;
  b_ = derivative * b_ + Matrix::identity();
  a_size_ = a_.norm(), b_size_ = b_.norm();
}

}  // namespace plunge
