#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/base/frame_rate.h"
#include "core/base/size.h"
#include "core/numeric/decimal.h"
#include "scene/colour/palette.h"

// Single values as people type them, in a scene or on the command line. Each gives nothing for text that is not such
// a value, or lies past the limits here.
namespace plunge {

inline constexpr int kLargestSide = 1'000'000;     // Pixels.
inline constexpr double kLongestTime = 1'000'000;  // Seconds.
inline constexpr int64_t kMostDigits = 10'000'000;
inline constexpr double kSlowestFrameRate = 0.01, kFastestFrameRate = 1000;

// Also takes a typographic minus, and digits grouped by underscores or spaces.
std::optional<Decimal> parse_number(std::string_view text);
// True, yes or on; false, no or off.
std::optional<bool> parse_flag(std::string_view text);
// "1920x1080", or a name such as "720p" or "4k".
std::optional<Size> parse_size(std::string_view text);
// Seconds, m:ss or h:mm:ss.
std::optional<double> parse_time(std::string_view text);
// "60", "29.97" or "30000/1001".
std::optional<FrameRate> parse_frame_rate(std::string_view text);
// "#rrggbb" or "#rgb", with or without the '#'; "black" or "white".
std::optional<Srgb> parse_colour(std::string_view text);

// The colour 0xrrggbb.
Srgb from_hex(uint32_t colour);
// As a scene writes them.
std::string colour_text(const Srgb& colour);
std::string point_text(const Point& point);
std::string time_text(double seconds);
// In double quotes, with the escapes that YAML has.
std::string yaml_text(std::string_view text);
// The same, but a plain word or number goes without quotes.
std::string yaml_scalar(std::string_view text);

}  // namespace plunge
