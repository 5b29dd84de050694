#include "scene/palettes/gimp_gradient.h"

#include <fmt/format.h>

#include <numbers>

#include "core/base/text.h"
#include "scene/palettes/named.h"
#include "scene/syntax/text_tree.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

// With the numbers that they have in a file.
enum class Blend { kLinear = 0, kCurved = 1, kSine = 2, kSphereRising = 3, kSphereFalling = 4, kStep = 5 };
enum class Path { kRgb = 0, kHueRising = 1, kHueFalling = 2 };

constexpr size_t kMostSegments = 10'000;
constexpr double kSamplesInACycle = 512;

struct Segment {
  double left, middle, right;
  Srgb from, to;
  Blend blend;
  Path path;
};

struct Hsv {
  double hue, saturation, value;
};

Hsv to_hsv(const Srgb& c) {
  const double high = std::max({c.r, c.g, c.b}), spread = high - std::min({c.r, c.g, c.b});
  if (spread == 0) return {0, 0, high};
  const double sixths = high == c.r   ? (c.g - c.b) / spread
                        : high == c.g ? 2 + (c.b - c.r) / spread
                                      : 4 + (c.r - c.g) / spread;
  return {sixths / 6 - std::floor(sixths / 6), spread / high, high};
}

// The share of the right-hand colour, where `linear` is 0, 0.5 and 1 at the segment's left, middle and right.
double blended(const Segment& segment, double linear, double position) {
  const double width = segment.right - segment.left;
  switch (segment.blend) {
    case Blend::kCurved:
      return std::pow(std::clamp((position - segment.left) / width, 0.0, 1.0),
                      std::log(0.5) / std::log(std::clamp((segment.middle - segment.left) / width, 1e-6, 1 - 1e-6)));
    case Blend::kSine:
      return (1 - std::cos(std::numbers::pi * linear)) / 2;
    case Blend::kSphereRising:
      return std::sqrt(linear * (2 - linear));
    case Blend::kSphereFalling:
      return 1 - std::sqrt(1 - linear * linear);
    default:
      return linear;
  }
}

Srgb colour_at(const Segment& segment, double share) {
  if (segment.path == Path::kRgb) return mixed(segment.from, segment.to, share);
  const Hsv from = to_hsv(segment.from), to = to_hsv(segment.to);
  double turn = to.hue - from.hue;
  if (segment.path == Path::kHueRising && turn <= 0) turn += 1;
  if (segment.path == Path::kHueFalling && turn >= 0) turn -= 1;
  return from_hsv(from.hue + turn * share, std::lerp(from.saturation, to.saturation, share),
                  std::lerp(from.value, to.value, share));
}

void add_stops(const Segment& segment, Palette& palette) {
  const bool step = segment.blend == Blend::kStep;
  const bool straight = step || (segment.blend == Blend::kLinear && segment.path == Path::kRgb);
  for (const int half : {0, 1}) {
    const double start = half == 0 ? segment.left : segment.middle, end = half == 0 ? segment.middle : segment.right;
    const int steps = straight ? 1 : 4 + static_cast<int>((end - start) * kSamplesInACycle);
    for (int i = 0; i <= steps; ++i) {
      const double along = static_cast<double>(i) / steps, position = std::lerp(start, end, along);
      palette.stops.push_back(
          {position, colour_at(segment, step ? half : blended(segment, (half + along) / 2, position))});
    }
  }
}

// It starts no earlier than `previous_right`.
Segment read_segment(const Line& line, double previous_right, const std::string& name) {
  std::vector<double> f;
  for (const std::string_view word : words(line.text)) {
    // Some releases of GIMP wrote their locale's decimal comma.
    const std::optional<Decimal> number = parse_number(replaced(word, ",", "."));
    if (!number) fail_at(name, line.number, fmt::format("'{}' is not a number", excerpt(word)));
    f.push_back(number->to_double());
  }
  if (f.size() != 13 && f.size() != 15)
    fail_at(name, line.number, fmt::format("a segment has 13 or 15 numbers, but this has {}", f.size()));
  if (f[11] < 0 || f[11] > 5 || f[12] < 0 || f[12] > 2)
    fail_at(name, line.number, "the blend or colour path is unknown");
  constexpr double kSlack = 1e-4;
  if (f[0] < previous_right - kSlack || f[1] < f[0] - kSlack || f[2] < f[1] - kSlack || f[2] > 1 + kSlack)
    fail_at(name, line.number, "the positions of segments must rise from 0 to 1");
  const double left = std::clamp(f[0], previous_right, 1.0), middle = std::clamp(f[1], left, 1.0);
  const auto colour = [&f](size_t at) {
    return Srgb{std::clamp(f[at], 0.0, 1.0), std::clamp(f[at + 1], 0.0, 1.0), std::clamp(f[at + 2], 0.0, 1.0)};
  };
  return {.left = left,
          .middle = middle,
          .right = std::clamp(f[2], middle, 1.0),
          .from = colour(3),
          .to = colour(7),
          .blend = static_cast<Blend>(f[11]),
          .path = static_cast<Path>(f[12])};
}

}  // namespace

Palette parse_gimp_gradient(std::string_view text, const std::string& name) {
  const std::vector<Line> lines = numbered_lines(text);
  const auto starts = [&lines](size_t i, std::string_view prefix) {
    return i < lines.size() && lower_case(trimmed(lines[i].text)).starts_with(prefix);
  };
  if (!starts(0, "gimp gradient")) fail_at(name, 1, "a gradient starts with the line 'GIMP Gradient'");
  const size_t count_line = starts(1, "name:") ? 2 : 1;
  const std::optional<Decimal> count = count_line < lines.size() ? parse_number(lines[count_line].text) : std::nullopt;
  const double segments = count ? count->to_double() : 0;
  if (segments < 1 || segments > kMostSegments)
    fail_at(name, lines[std::min(count_line, lines.size() - 1)].number,
            fmt::format("the number of segments, from 1 to {}, should stand here", kMostSegments));
  const size_t end = count_line + 1 + static_cast<size_t>(segments);
  if (end > lines.size()) fail_at(name, lines.back().number, "the file ends before its last segment");
  Palette palette;
  double right = 0;
  for (size_t i = count_line + 1; i < end; ++i) {
    const Segment segment = read_segment(lines[i], right, name);
    if (segment.right > segment.left) add_stops(segment, palette);
    right = segment.right;
  }
  return palette;
}

}  // namespace plunge
