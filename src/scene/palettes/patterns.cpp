#include "scene/palettes/patterns.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/base/text.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

// Each takes a place within half a side of the tile's middle.
struct Pattern {
  std::string_view name;
  uint32_t (*colour_at)(double x, double y);
};

uint32_t checker(double x, double y) { return (x < 0) == (y < 0) ? 0xffffff : 0x000000; }

// The star and cross of Islamic tilework: each star is two squares, one turned by 45 degrees.
uint32_t star_and_cross(double x, double y) {
  const auto star = [](double u, double v) {
    return std::min(std::max(std::abs(u), std::abs(v)) * std::numbers::sqrt2, std::abs(u) + std::abs(v));
  };
  const double size = star(x, y);
  const double petals = std::hypot(x, y) / (0.75 + 0.25 * std::abs(std::cos(4 * std::atan2(y, x))));
  if (std::hypot(x, y) < 0.06) return 0x9c2a1c;
  if (petals < 0.2) return 0xf2b33d;
  if (size < 0.4) return 0x123a86;
  if (size < 0.425 || (size > 0.5 && size < 0.525)) return 0x0a1024;
  if (size < 0.5) return 0xf8f1df;
  return star(0.5 - std::abs(x), 0.5 - std::abs(y)) < 0.1 ? 0xf8f1df : 0x13939a;
}

constexpr std::array<Pattern, 2> kPatterns = {{{"checker", checker}, {"stars", star_and_cross}}};

Picture draw_pattern(const Pattern& pattern) {
  constexpr int kSide = 256, kSplit = 2;
  constexpr float kShare = 1.0F / (kSplit * kSplit);
  Picture image({kSide, kSide});
  uint32_t last = 0;
  Pixel colour;
  for (int y = 0; y < kSide * kSplit; ++y) {
    for (int x = 0; x < kSide * kSplit; ++x) {
      const uint32_t hex = pattern.colour_at((x + 0.5) / (kSide * kSplit) - 0.5, (y + 0.5) / (kSide * kSplit) - 0.5);
      if (hex != last) colour = to_linear(from_hex(last = hex));
      Pixel& sum = image.row(y / kSplit)[x / kSplit];
      sum = {sum.r + colour.r * kShare, sum.g + colour.g * kShare, sum.b + colour.b * kShare, 1};
    }
  }
  return image;
}

}  // namespace

std::vector<std::string_view> pattern_names() {
  std::vector<std::string_view> names(kPatterns.size());
  std::ranges::transform(kPatterns, names.begin(), &Pattern::name);
  return names;
}

std::shared_ptr<const Texture> named_pattern(std::string_view name) {
  const auto* pattern = std::ranges::find(kPatterns, lower_case(trimmed(name)), &Pattern::name);
  return pattern == kPatterns.end() ? nullptr : std::make_shared<const Texture>(draw_pattern(*pattern));
}

}  // namespace plunge
