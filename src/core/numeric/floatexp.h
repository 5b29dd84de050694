#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <compare>
#include <complex>
#include <cstdint>

#include "core/base/digest.h"

namespace plunge {

// 2^exponent: zero below the normal doubles, infinite above them.
inline double power_of_two(int64_t exponent) {
  return std::bit_cast<double>(static_cast<uint64_t>(std::clamp<int64_t>(exponent + 1023, 0, 2047)) << 52);
}

// Floatexp, as Kalles Fraktaler named it: m 2^e, with a double m of magnitude in [1, 2) and a 64-bit e. It has a
// double's 53 bits and no limit at 1e-308, for radii, offsets and derivatives at any depth. A product is (m1 m2) 2^(e1
// + e2), and a sum, with e1 >= e2, is (m1 + m2 2^(e2 - e1)) 2^e1; each rounds once, as in doubles. Always finite.
class FloatExp {
 public:
  // Below every real exponent, and far enough from the type's limit to be added to itself.
  static constexpr int64_t kZeroExponent = -(int64_t{1} << 48);

  constexpr FloatExp() = default;
  // value x 2^exponent.
  FloatExp(double value, int64_t exponent = 0) {  // NOLINT(google-explicit-constructor): a double is a FloatExp.
    if (value == 0) return;
    if (std::abs(value) < 0x1p-1022) value *= 0x1p64, exponent -= 64;
    constexpr uint64_t kExponentBits = uint64_t{0x7ff} << 52;
    const auto bits = std::bit_cast<uint64_t>(value);
    exponent += static_cast<int64_t>((bits & kExponentBits) >> 52) - 1023;
    if (exponent <= kZeroExponent) return;
    mantissa_ = std::bit_cast<double>((bits & ~kExponentBits) | uint64_t{1023} << 52);
    exponent_ = exponent;
  }
  static FloatExp exp2(double power) {
    const double whole = std::floor(power);
    return {std::exp2(power - whole), static_cast<int64_t>(whole)};
  }

  double mantissa() const { return mantissa_; }  // 0, or of magnitude in [1, 2).
  int64_t exponent() const { return exponent_; }
  bool is_zero() const { return mantissa_ == 0; }
  double to_double() const { return mantissa_ * power_of_two(exponent_); }
  double log2() const { return std::log2(std::abs(mantissa_)) + static_cast<double>(exponent_); }
  double log10() const { return log2() * 0.30102999566398120; }
  FloatExp scaled(int64_t octaves) const { return {mantissa_, exponent_ + octaves}; }
  void hash_into(Hasher& hasher) const { hasher.add(mantissa_, exponent_); }

  friend FloatExp operator-(FloatExp a) { return {-a.mantissa_, a.exponent_}; }
  friend FloatExp operator*(FloatExp a, FloatExp b) { return {a.mantissa_ * b.mantissa_, a.exponent_ + b.exponent_}; }
  friend FloatExp operator/(FloatExp a, FloatExp b) { return {a.mantissa_ / b.mantissa_, a.exponent_ - b.exponent_}; }
  friend FloatExp operator+(FloatExp a, FloatExp b) {
    if (a.exponent_ < b.exponent_) std::swap(a, b);
    return {a.mantissa_ + b.mantissa_ * power_of_two(b.exponent_ - a.exponent_), a.exponent_};
  }
  friend FloatExp operator-(FloatExp a, FloatExp b) { return a + -b; }
  friend bool operator==(FloatExp a, FloatExp b) = default;
  friend std::partial_ordering operator<=>(FloatExp a, FloatExp b) {
    if (a.exponent_ == b.exponent_) return a.mantissa_ <=> b.mantissa_;
    return a.exponent_ > b.exponent_ ? a.mantissa_ <=> 0.0 : 0.0 <=> b.mantissa_;
  }
  friend FloatExp abs(FloatExp a) { return {std::abs(a.mantissa_), a.exponent_}; }
  friend FloatExp sqrt(FloatExp a) {
    return {std::sqrt(a.mantissa_ * ((a.exponent_ & 1) != 0 ? 2 : 1)), a.exponent_ >> 1};
  }

 private:
  double mantissa_ = 0;
  int64_t exponent_ = kZeroExponent;
};

struct ComplexExp {
  FloatExp re{}, im{};

  // The value in units of `unit`, which should be of a like size.
  std::complex<double> over(FloatExp unit) const { return {(re / unit).to_double(), (im / unit).to_double()}; }
  void hash_into(Hasher& hasher) const { hasher.add(re, im); }

  friend ComplexExp operator+(ComplexExp a, ComplexExp b) { return {a.re + b.re, a.im + b.im}; }
  friend ComplexExp operator-(ComplexExp a, ComplexExp b) { return {a.re - b.re, a.im - b.im}; }
  friend ComplexExp operator*(ComplexExp a, FloatExp b) { return {a.re * b, a.im * b}; }
  friend ComplexExp operator*(ComplexExp a, ComplexExp b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend bool operator==(const ComplexExp&, const ComplexExp&) = default;
  friend FloatExp abs(ComplexExp a) { return sqrt(a.re * a.re + a.im * a.im); }
};

}  // namespace plunge
