#pragma once

#include <complex>

#include "iterate/fractal/formula.h"
#include "iterate/fractal/linear_map.h"

// The maths of bilinear approximation (BLA), after Zhuoran, "Another solution to perturbation glitches" (2021), and
// Claude Heiland-Allen, "Deep zoom theory and practice (again)" (2022).
//
// While a point's offset d is tiny beside the reference Z, a step d' = (2Z + d) d + dc is d' = 2Z d + dc. Any number of
// such steps make one map d' = A d + B dc: x and then y have A = Ay Ax and B = Ay Bx + By. That holds while d and dc
// keep the offset within each step's own radius. A and B are real matrices, so that folds fit.
namespace plunge {

// A step counts as linear while the dropped terms are below this share of the kept one. That moves a point by about
// this share of its distance from the anchor: 1/100,000 of a pixel at the edge of a 4K frame, for each such step.
inline constexpr double kLinearity = 0x1p-28;

// The steps from one value of an orbit to a later one, less the first. That one is left exact, as a span often starts
// at a close pass, where the step is far from linear.
struct LinearSpan {
  LinearMap a = LinearMap::of(Matrix::identity()), b{};
  FloatExp d_radius = 1;   // It holds while the offset after the exact step is smaller than this,
  FloatExp dc_radius = 1;  // and dc is smaller than this.
};

// One step's derivative, and the offset within which the step is linear and meets no fold.
struct LinearStep {
  LinearMap derivative{};
  FloatExp radius{};

  static LinearStep at(const FormulaLine& line, const ComplexExp& z);
};

// `first`, the step at its end, and `second`.
LinearSpan joined(const LinearSpan& first, const LinearStep& between, const LinearSpan& second);

// An offset r from a value of size z whose exact step stays within `limit`: (z + r)^power - z^power <= limit.
FloatExp radius_before_step(FloatExp z, int power, FloatExp limit);

// The next two build a span a step at a time in plain doubles, for any formula and, much faster, for z^2 + c. The
// caller keeps them in range: it ends a run before a norm is near overflow or underflow.
class GeneralRun {
 public:
  // `index` is that of the first value that it will be given. The lines must outlive it.
  GeneralRun(const FormulaLines& lines, int64_t index) : lines_(lines), phase_(lines.phase_of(index)) {}

  void extend(std::complex<double> z);
  // The squares of how much A and B stretch.
  double a_norm() const { return a_size_ * a_size_; }
  double b_norm() const { return b_size_ * b_size_; }
  LinearSpan span() const { return {LinearMap::of(a_), LinearMap::of(b_), d_radius_, dc_radius_}; }

 private:
  const FormulaLines& lines_;
  size_t phase_;
  Matrix a_ = Matrix::identity(), b_{};
  double a_size_ = 1, b_size_ = 0, d_radius_ = 1, dc_radius_ = 1;
};

class QuadraticRun {
 public:
  QuadraticRun(const FormulaLines& /*lines*/, int64_t /*index*/) {}

  void extend(std::complex<double> z) {
    const double x = 2 * z.real(), y = 2 * z.imag(), norm = x * x + y * y, per_norm = 4 / norm;
    a_over_z_ = std::max(a_over_z_, a_norm_ * per_norm);
    b_over_z_ = std::max(b_over_z_, b_norm() * per_norm);
    a_norm_ *= norm;
    a_ = {x * a_.real() - y * a_.imag(), x * a_.imag() + y * a_.real()};
    b_ = {x * b_.real() - y * b_.imag() + 1, x * b_.imag() + y * b_.real()};
  }
  double a_norm() const { return a_norm_; }
  double b_norm() const { return b_.real() * b_.real() + b_.imag() * b_.imag(); }
  LinearSpan span() const {
    return {LinearMap::of(Matrix::times(a_)), LinearMap::of(Matrix::times(b_)), kLinearity / std::sqrt(a_over_z_),
            kLinearity / std::sqrt(b_over_z_)};
  }

 private:
  std::complex<double> a_ = 1, b_ = 0;
  double a_norm_ = 1;
  // The greatest |A / Z|^2 and |B / Z|^2 so far.
  double a_over_z_ = kLinearity * kLinearity, b_over_z_ = kLinearity * kLinearity;
};

}  // namespace plunge
