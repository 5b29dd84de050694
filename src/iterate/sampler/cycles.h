#pragma once

#include <bit>

#include "iterate/sampler/point_array.h"

namespace plunge {

// Within a factor of the square root of two of |z|, and never underflows.
inline double taxicab(std::complex<double> z) { return std::abs(z.real()) + std::abs(z.imag()); }

// A point's d, kept to see whether its orbit comes back to it.
struct SavedOffset {
  std::complex<double> mantissa{};
  int64_t exponent = 0;
  size_t phase = 0;  // Equal values go the same way only if their next steps are the same.

  static SavedOffset of(const PointArray& points, size_t point, size_t phase) {
    if (!points.is_floatexp()) return {points.offset(point), 0, phase};
    const ComplexExp d = points.value(point, 0);
    const int64_t exponent = std::max({d.re.exponent(), d.im.exponent(), FloatExp::kZeroExponent + 1});
    return {d.over(FloatExp(1, exponent)), exponent, phase};
  }
  // In units of 2^unit.
  std::complex<double> in(int64_t unit) const {
    return unit == exponent ? mantissa : mantissa * FloatExp(1, std::min<int64_t>(exponent - unit, 500)).to_double();
  }
  double distance_to(const SavedOffset& other) const {
    return other.phase == phase ? taxicab(other.in(exponent)-mantissa) : HUGE_VAL;
  }
  bool repeats(const SavedOffset& earlier, double tolerance) const {
    return earlier.distance_to(*this) <= tolerance * taxicab(earlier.mantissa);
  }
};

// Proves from its values at regular checks that an orbit closes in on a cycle, long before it repeats.
//
// A holomorphic map has no saddles. So if the strides between values one period apart shrink by a steady ratio r, there
// is an attracting cycle (Kantorovich's condition), and the point is inside. An orbit that only creeps past a parabolic
// point slows down too, but its ratio drifts by at least (1 - |r|)^2 / 2 a stride.
class Convergence {
 public:
  // Checks are numbered from 1. `mark` is the value at the last check whose number was a power of two, and `distance`
  // is from that to `now`.
  bool is_proven_by(uint64_t check, const SavedOffset& mark, const SavedOffset& now, double distance) {
    if (check == kFirstCheck) due_ = 0;
    const bool proven = check == due_ && take_stride(now);
    look_for_period(check, mark, now, distance);
    return proven;
  }

  // Before this, too few points are left undecided for it to pay.
  static constexpr uint64_t kFirstCheck = 16;

 private:
  // The closest return within a span of lags is a multiple of the period, once the span is as long as that. The lags
  // grow with the orbit's age, so that the ratio stays well below 1 however slowly the orbit settles.
  void look_for_period(uint64_t check, const SavedOffset& mark, const SavedOffset& now, double distance) {
    const uint64_t marked = std::bit_floor(check), lag = check - marked;
    if (lag <= marked / 8 || lag > marked / 4) return;
    if (lag == marked / 8 + 1 || distance < closest_.distance) closest_ = {distance, lag, now.in(mark.exponent)};
    if (lag < marked / 4) return;
    lag_ = closest_.lag;
    due_ = marked + 2 * lag_;
    last_ = {closest_.value, mark.exponent, mark.phase};
    stride_ = closest_.value - mark.mantissa;
    steady_ratios_ = 0;
  }

  bool take_stride(const SavedOffset& now) {
    // Two agreements, as a chaotic orbit would meet one by chance about once in 100,000 tries.
    constexpr int kSteadyRatios = 3;
    constexpr double kMostDrift = 1.0 / 16;
    const std::complex<double> value = now.in(last_.exponent), stride = value - last_.mantissa;
    const double scale = 1 / taxicab(stride_);
    const std::complex<double> ratio = stride * scale * std::conj(stride_ * scale) / std::norm(stride_ * scale);
    const double margin = 1 - std::sqrt(std::norm(ratio));
    const bool steady = taxicab(ratio - ratio_) < kMostDrift * margin * margin;
    steady_ratios_ = margin > 0 && now.phase == last_.phase ? (steady ? steady_ratios_ + 1 : 1) : 0;
    last_.mantissa = value, stride_ = stride, ratio_ = ratio;
    due_ += lag_;
    return steady_ratios_ >= kSteadyRatios;
  }

  struct Return {
    double distance = 0;
    uint64_t lag = 0;
    std::complex<double> value{};
  };

  uint64_t due_ = 0, lag_ = 0;
  Return closest_;
  SavedOffset last_;
  std::complex<double> stride_{}, ratio_{};
  int steady_ratios_ = 0;
};

}  // namespace plunge
