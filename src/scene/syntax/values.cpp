#include "scene/syntax/values.h"

#include <fmt/format.h>

#include <numeric>

#include "core/base/exact_number.h"
#include "core/base/text.h"

namespace plunge {
namespace {

constexpr std::array<std::pair<std::string_view, Size>, 6> kNamedSizes = {{{"720p", {1280, 720}},
                                                                           {"1080p", {1920, 1080}},
                                                                           {"1440p", {2560, 1440}},
                                                                           {"2160p", {3840, 2160}},
                                                                           {"4k", {3840, 2160}},
                                                                           {"8k", {7680, 4320}}}};

// Spaces may set off thousands or wrap a long number, but "1 5" is more likely a slip than fifteen.
bool spaces_only_group(const std::vector<std::string_view>& pieces) {
  for (size_t i = 1; i < pieces.size(); ++i)
    if (pieces[i].substr(0, pieces[i].find('.')).size() != 3 && pieces[i - 1].size() < 5 && pieces[i - 1] != "-" &&
        pieces.size() < 4)
      return false;
  return true;
}

std::optional<int> whole_number(std::string_view text, double least, double most) {
  const std::optional<Decimal> number = parse_number(text);
  if (!number || number->last_place() < 0) return std::nullopt;
  const double value = number->to_double();
  return value >= least && value <= most ? std::optional(static_cast<int>(value)) : std::nullopt;
}

}  // namespace

std::optional<Decimal> parse_number(std::string_view text) {
  std::string plain = replaced(text, "_", "");
  for (const char* minus : {"\u2212", "\u2013"}) plain = replaced(plain, minus, "-");
  for (const char* space : {"\u00A0", "\u2009", "\u202F"}) plain = replaced(plain, space, " ");
  const std::vector<std::string_view> pieces = words(plain);
  if (!spaces_only_group(pieces)) return std::nullopt;
  std::optional<Decimal> number = Decimal::parse(joined(pieces, ""));
  return number && number->digit_count() <= kMostDigits ? number : std::nullopt;
}

std::optional<bool> parse_flag(std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  return std::nullopt;
}

std::optional<Size> parse_size(std::string_view text) {
  const std::string plain = replaced(replaced(lower_case(trimmed(text)), "\u00D7", "x"), "*", "x");
  for (const auto& [name, size] : kNamedSizes)
    if (plain == name) return size;
  const std::vector<std::string_view> sides = split(plain, 'x');
  if (sides.size() != 2) return std::nullopt;
  const auto width = whole_number(sides[0], 1, kLargestSide), height = whole_number(sides[1], 1, kLargestSide);
  return width && height ? std::optional(Size{*width, *height}) : std::nullopt;
}

std::optional<double> parse_time(std::string_view text) {
  text = trimmed(text);
  if (text.ends_with('s')) text.remove_suffix(1);
  const std::vector<std::string_view> parts = split(text, ':');
  if (parts.size() > 3 || text.starts_with('-')) return std::nullopt;
  double seconds = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    const std::optional<Decimal> part = parse_number(parts[i]);
    if (!part || (i + 1 < parts.size() && part->last_place() < 0)) return std::nullopt;
    const double value = part->to_double();
    if (value < 0 || (i > 0 && value >= 60)) return std::nullopt;
    seconds = seconds * 60 + value;
  }
  return seconds <= kLongestTime ? std::optional(seconds) : std::nullopt;
}

std::optional<FrameRate> parse_frame_rate(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '/');
  std::optional<int> numerator, denominator = 1'000'000;
  if (parts.size() == 2) {
    numerator = whole_number(parts[0], 1, 1e9);
    denominator = whole_number(parts[1], 1, 1e9);
  } else if (const std::optional<Decimal> rate = parse_number(text)) {
    numerator = static_cast<int>(std::lround(std::clamp(rate->to_double(), 0.0, 2 * kFastestFrameRate) * *denominator));
  }
  if (!numerator || !denominator) return std::nullopt;
  const int common = std::gcd(*numerator, *denominator);
  const FrameRate rate{*numerator / common, *denominator / common};
  if (rate.per_second() < kSlowestFrameRate || rate.per_second() > kFastestFrameRate) return std::nullopt;
  return rate;
}

std::optional<Srgb> parse_colour(std::string_view text) {
  std::string digits = lower_case(trimmed(text));
  if (digits == "black") return Srgb{0, 0, 0};
  if (digits == "white") return Srgb{1, 1, 1};
  if (digits.starts_with('#')) {
    digits.erase(0, 1);
    if (digits.size() == 3) digits = {digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]};
  }
  const std::optional<uint32_t> colour = exact_number<uint32_t>(digits, 16);
  return colour && digits.size() == 6 ? std::optional(from_hex(*colour)) : std::nullopt;
}

Srgb from_hex(uint32_t colour) {
  return {(colour >> 16 & 255) / 255.0, (colour >> 8 & 255) / 255.0, (colour & 255) / 255.0};
}

std::string colour_text(const Srgb& colour) {
  const auto byte = [](double value) { return std::lround(std::clamp(value, 0.0, 1.0) * 255); };
  return fmt::format("#{:02x}{:02x}{:02x}", byte(colour.r), byte(colour.g), byte(colour.b));
}

std::string point_text(const Point& point) { return fmt::format("[{}, {}]", point.re.text(), point.im.text()); }

std::string time_text(double seconds) {
  const int64_t hundredths = std::llround(seconds * 100), whole = hundredths / 100;
  std::string text = whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                                  : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
  if (hundredths % 100 != 0) text += fmt::format(".{:02}", hundredths % 100);
  return text;
}

std::string yaml_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') escaped += '\\';
    escaped += (letter >= 0 && letter < ' ') || letter == 0x7F ? fmt::format("\\x{:02x}", int{letter})
                                                               : std::string(1, letter);
  }
  return '"' + escaped + '"';
}

std::string yaml_scalar(std::string_view text) {
  const std::string lower = lower_case(text);
  const bool is_word = lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.+-/") == std::string::npos;
  const bool has_other_meaning = lower.find_first_not_of("-.") == std::string::npos || lower == "null";
  return is_word && !has_other_meaning ? std::string(text) : yaml_text(text);
}

}  // namespace plunge
