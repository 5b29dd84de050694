#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/numeric/big.h"

namespace plunge {

// A number exactly as it was written, so that 0.1 is a tenth at every depth. Cheap to copy.
class Decimal {
 public:
  // Keeps every value, and its square, within MPFR's exponents.
  static constexpr int64_t kLargestExponent = 150'000'000;

  Decimal() = default;  // Zero.
  // Reads [sign] digits [. digits] [e [sign] digits]. Nothing if it is not that, or lies past kLargestExponent.
  static std::optional<Decimal> parse(std::string_view text);
  // `value` rounded to a multiple of 10^place.
  static Decimal rounded(const Big& value, int64_t place);
  // `value` rounded to so many significant digits.
  static Decimal significant(FloatExp value, int digits);

  Big to_big(int64_t bits) const;
  FloatExp to_floatexp() const { return to_big(53).to_floatexp(); }
  double to_double() const { return to_floatexp().to_double(); }
  // The shortest exact spelling, such as -0.75, 250 or 1.5e-1000.
  std::string text() const;
  int64_t digit_count() const { return static_cast<int64_t>(digits().size()); }
  // The power of ten of the last digit that is not zero.
  int64_t last_place() const { return place_; }

  void hash_into(Hasher& hasher) const { hasher.add(negative_, digits(), place_); }
  friend bool operator==(const Decimal& a, const Decimal& b) {
    return a.negative_ == b.negative_ && a.place_ == b.place_ && (a.digits_ == b.digits_ || a.digits() == b.digits());
  }

 private:
  Decimal(bool negative, std::string_view digits, int64_t place);
  std::string_view digits() const { return digits_ ? std::string_view(*digits_) : std::string_view(); }

  bool negative_ = false;
  std::shared_ptr<const std::string> digits_;  // With no zeros at either end.
  int64_t place_ = 0;
};

// An exact point of the complex plane.
struct Point {
  Decimal re{}, im{};

  BigComplex to_big(int64_t bits) const { return {re.to_big(bits), im.to_big(bits)}; }
  // This point plus `offset`, rounded to a decimal place no coarser than `resolution`.
  Point moved(const ComplexExp& offset, FloatExp resolution) const;
  // This point minus `other`, to 53 bits or to within `resolution` / 2^48.
  ComplexExp minus(const Point& other, FloatExp resolution) const;

  void hash_into(Hasher& hasher) const { hasher.add(re, im); }
  bool operator==(const Point&) const = default;
};

}  // namespace plunge
