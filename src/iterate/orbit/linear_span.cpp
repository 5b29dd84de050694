#include "iterate/orbit/linear_span.h"

#include <numbers>

#include "iterate/orbit/exact_folds.h"

namespace plunge {
namespace {

// A value within a line, and its derivative by the value that the line began with.
struct SlopedValue {
  struct Value {
    double x, y;
    Matrix slope;

    void multiply(double re, double im) { *this = {x * re - y * im, x * im + y * re, Matrix::times({re, im}) * slope}; }
  };

  Value w, stored;
  double radius;  // Of the offsets that meet no fold.

  void store() { stored = w; }
  void square() { w.multiply(w.x, w.y), w.slope = w.slope * 2; }
  void multiply_by_stored() {
    const Matrix through_stored = Matrix::times({w.x, w.y}) * stored.slope;
    w.multiply(stored.x, stored.y);
    w.slope = w.slope + through_stored;
  }
  template <ComplexPart kPart>
  void fold() {
    const double part = kPart == kRe ? w.x : w.y;
    radius = std::min(radius, std::abs(part) / (8 * w.slope.norm()));
    scale<kPart>(std::copysign(1.0, part));
  }
  template <ComplexPart kPart>
  void negate() {
    scale<kPart>(-1);
  }
  void rotate(std::complex<float> turn) { w.multiply(turn.real(), turn.imag()); }

  template <ComplexPart kPart>
  void scale(double sign) {
    if (kPart == kRe) w.x *= sign, w.slope.xx *= sign, w.slope.xy *= sign;
    if (kPart == kIm) w.y *= sign, w.slope.yx *= sign, w.slope.yy *= sign;
  }
};

// A LinearStep in plain doubles.
std::pair<Matrix, double> linearise(const FormulaLine& line, std::complex<double> z) {
  const SlopedValue::Value start{z.real(), z.imag(), Matrix::identity()};
  SlopedValue value{start, start, kLinearity * std::sqrt(std::norm(z)) / std::max(1, line.degree() - 1)};
  apply_opcodes(line.opcodes(), value);
  return {value.w.slope, needs_exact_folds(line, z) ? 0 : value.radius};
}

// Lowers `bound` so that `stretch` times it stays within `limit`.
template <class Real>
void tighten(Real& bound, Real limit, Real stretch) {
  if (bound * stretch > limit) bound = limit / stretch;
}

}  // namespace

LinearStep LinearStep::at(const FormulaLine& line, const ComplexExp& z) {
  // Every line is homogeneous, so the step can be studied at unit size.
  const int64_t exponent = std::max(z.re.exponent(), z.im.exponent());
  if (exponent == FloatExp::kZeroExponent) return {};
  const auto [derivative, radius] = linearise(line, z.over(FloatExp(1, exponent)));
  return {LinearMap::of(derivative, exponent * (line.degree() - 1)), FloatExp(radius, exponent)};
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
  const auto [derivative, radius] = linearise(lines_[phase_], z);
  phase_ = lines_.phase_after(phase_);
  tighten(d_radius_, radius, a_size_);
  tighten(dc_radius_, radius, b_size_);
  a_ = derivative * a_;
  b_ = derivative * b_ + Matrix::identity();
  a_size_ = a_.norm(), b_size_ = b_.norm();
}

}  // namespace plunge
