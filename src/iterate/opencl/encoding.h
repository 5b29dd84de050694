#pragma once

#include <array>
#include <bit>
#include <cstdlib>

#include "core/numeric/floatexp.h"
#include "iterate/opencl/layout.h"
#include "iterate/sampler/device_choice.h"

namespace plunge::opencl {

// Turns the host's numbers into the kernel's, and back.
class NumberEncoding {
 public:
  explicit NumberEncoding(Arithmetic arithmetic) : in_floats_(arithmetic == Arithmetic::kFloats) {}

  // It must lie within the arithmetic's range.
  Real real(double value) const {
    if (!in_floats_) return std::bit_cast<Real>(value);
    const auto high = static_cast<float>(value);
    return std::bit_cast<Real>(Floats{high, static_cast<float>(value - high)});
  }
  DeviceNumber wide(FloatExp value) const {
    if (value.exponent() <= kZeroExponent) return {real(0), kZeroExponent};
    return {real(value.mantissa()), exponent(value.exponent())};
  }
  // In narrow form where that loses nothing, as the kernel reads it faster.
  DeviceNumber number(FloatExp value) const {
    constexpr int64_t kLargestNarrowExponent = 64;
    const bool is_narrow = value.is_zero() || std::abs(value.exponent()) < kLargestNarrowExponent;
    return is_narrow ? DeviceNumber{real(value.to_double()), 0} : wide(value);
  }
  DeviceComplex complex(const ComplexExp& z) const { return {number(z.re), number(z.im)}; }

  double value(Real real) const {
    if (!in_floats_) return std::bit_cast<double>(real);
    const auto [high, low] = std::bit_cast<Floats>(real);
    return static_cast<double>(high) + low;
  }
  ComplexExp value(const DeviceComplex& z) const {
    return {{value(z.re.mantissa), z.re.exponent}, {value(z.im.mantissa), z.im.exponent}};
  }
  // Both parts in units of 2^unit. They are not finite if the kernel's overflowed.
  std::complex<double> value(const DeviceComplex& z, int64_t unit) const {
    return {value(z.re.mantissa) * power_of_two(z.re.exponent - unit),
            value(z.im.mantissa) * power_of_two(z.im.exponent - unit)};
  }

  static int32_t exponent(int64_t value) {
    return static_cast<int32_t>(std::clamp<int64_t>(value, kZeroExponent, -kZeroExponent));
  }
  // Rounded down. That of zero is below any that the kernel gives.
  static int64_t size_key(FloatExp size) {
    if (size.exponent() <= kZeroExponent) return INT64_MIN;
    return int64_t{exponent(size.exponent())} * kOctave + static_cast<int64_t>((size.mantissa() - 1) * int{kOctave});
  }

 private:
  using Floats = std::array<float, 2>;

  bool in_floats_;
};

}  // namespace plunge::opencl
