#include "core/numeric/decimal.h"

#include <fmt/format.h>

#include <charconv>

namespace plunge {
namespace {

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool take_one_of(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text.front()) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

bool take_minus(std::string_view& text) { return !take_one_of(text, "+") && take_one_of(text, "-"); }

struct Digits {
  bool negative;
  std::string text;
  int64_t place;
};

Digits leading_digits(const Big& value, int64_t count, mpfr_rnd_t rounding) {
  mpfr_exp_t exponent = 0;
  const std::unique_ptr<char, decltype(&mpfr_free_str)> owned(
      mpfr_get_str(nullptr, &exponent, 10, count, value.get(), rounding), mpfr_free_str);
  std::string_view text = owned.get();
  const bool negative = take_minus(text);
  return {negative, std::string(text), exponent - count};
}

}  // namespace

Decimal::Decimal(bool negative, std::string_view digits, int64_t place) {
  const size_t first = digits.find_first_not_of('0'), last = digits.find_last_not_of('0');
  if (first == std::string_view::npos) return;
  negative_ = negative;
  digits_ = std::make_shared<const std::string>(digits.substr(first, last + 1 - first));
  place_ = place + static_cast<int64_t>(digits.size() - 1 - last);
}

std::optional<Decimal> Decimal::parse(std::string_view text) {
  const bool negative = take_minus(text);
  std::string digits(take_digits(text));
  const std::string_view decimals = take_one_of(text, ".") ? take_digits(text) : "";
  digits += decimals;
  int32_t exponent = 0;
  if (take_one_of(text, "eE")) {
    const bool small = take_minus(text);
    const std::string_view power = take_digits(text);
    if (std::from_chars(power.data(), power.data() + power.size(), exponent).ec != std::errc()) return std::nullopt;
    if (small) exponent = -exponent;
  }
  if (digits.empty() || !text.empty()) return std::nullopt;
  Decimal result(negative, digits, exponent - static_cast<int64_t>(decimals.size()));
  if (std::abs(result.place_ + result.digit_count() - 1) > kLargestExponent) return std::nullopt;
  return result;
}

Decimal Decimal::rounded(const Big& value, int64_t place) {
  if (value.to_floatexp().is_zero()) return {};
  const Digits first = leading_digits(value, 1, MPFR_RNDZ);
  const int64_t count = first.place - place + 1;
  if (count < 1) return {first.negative, count == 0 && first.text >= "5" ? "1" : "0", place};
  const Digits all = leading_digits(value, count, MPFR_RNDN);
  return {all.negative, all.text, all.place};
}

Decimal Decimal::significant(FloatExp value, int digits) {
  const Digits all = leading_digits(Big(value, 53), digits, MPFR_RNDN);
  return {all.negative, all.text, all.place};
}

Big Decimal::to_big(int64_t bits) const {
  Big result(bits);
  if (digits_) mpfr_set_str(result.get(), text().c_str(), 10, MPFR_RNDN);
  return result;
}

std::string Decimal::text() const {
  if (!digits_) return "0";
  const std::string& digits = *digits_;
  const std::string sign = negative_ ? "-" : "";
  const int64_t whole = digit_count() + place_;  // Digits before the point.
  if (whole < -4 || place_ > 9)
    return fmt::format("{}{}{}{}e{}", sign, digits[0], digits.size() > 1 ? "." : "", digits.substr(1), whole - 1);
  if (place_ >= 0) return sign + digits + std::string(place_, '0');
  if (whole <= 0) return sign + "0." + std::string(-whole, '0') + digits;
  return sign + digits.substr(0, whole) + "." + digits.substr(whole);
}

Point Point::moved(const ComplexExp& offset, FloatExp resolution) const {
  const int64_t bits = bits_for(resolution);
  const auto place = static_cast<int64_t>(std::floor(resolution.log10()));
  return {Decimal::rounded(re.to_big(bits) + Big(offset.re, 53), place),
          Decimal::rounded(im.to_big(bits) + Big(offset.im, 53), place)};
}

ComplexExp Point::minus(const Point& other, FloatExp resolution) const {
  const int64_t bits = bits_for(resolution);
  const auto difference = [bits](const Decimal& a, const Decimal& b) {
    return a == b ? FloatExp() : (a.to_big(bits) - b.to_big(bits)).to_floatexp();
  };
  return {difference(re, other.re), difference(im, other.im)};
}

}  // namespace plunge
