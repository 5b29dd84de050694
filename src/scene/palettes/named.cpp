#include "scene/palettes/named.h"

#include "core/base/text.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

Palette listed(std::initializer_list<uint32_t> hex) {
  std::vector<Srgb> colours(hex.size());
  std::ranges::transform(hex, colours.begin(), from_hex);
  return Palette::evenly_spaced(colours);
}

// `colour_at` is given the place in the cycle, and a level that rises from 0 to 1 and falls again.
Palette sampled(Srgb (*colour_at)(double place, double level)) {
  constexpr int kStops = 240;
  std::vector<Srgb> colours;
  for (int i = 0; i < kStops; ++i) {
    const double place = static_cast<double>(i) / kStops;
    colours.push_back(colour_at(place, 1 - std::abs(2 * place - 1)));
  }
  return Palette::evenly_spaced(colours);
}

// A closed Catmull-Rom curve through the colours: it has no corners, which would show as bright or dark lines.
Palette smooth(std::initializer_list<uint32_t> hex) {
  constexpr int kSteps = 12;
  const Palette corners = listed(hex);
  const size_t count = hex.size();
  std::vector<Srgb> colours;
  for (size_t i = 0; i < count * kSteps; ++i) {
    const double t = static_cast<double>(i % kSteps) / kSteps;
    const auto channel = [&](double Srgb::*part) {
      const auto near = [&](size_t k) { return corners.stops[(i / kSteps + count + k - 1) % count].colour.*part; };
      const double a = near(0), b = near(1), c = near(2), d = near(3);
      return std::clamp(b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))), 0.0, 1.0);
    };
    colours.push_back({channel(&Srgb::r), channel(&Srgb::g), channel(&Srgb::b)});
  }
  return Palette::evenly_spaced(colours);
}

Srgb blue(double /*place*/, double v) { return {v * v * v * v, std::min(1.0, 2 * v * v), std::min(1.0, 3 * v)}; }

Srgb red(double place, double v) {
  const Srgb colour = blue(place, v);
  return {colour.b, colour.g, colour.r};
}

Srgb hsv(double place, double v) { return from_hsv(place, std::min(1.0, 0.75 + 2 * v), std::min(1.0, 0.25 + 2 * v)); }

}  // namespace

Srgb mixed(const Srgb& from, const Srgb& to, double share) { return Palette{{{0, from}, {0.5, to}}}.at(share / 2); }

Srgb from_hsv(double hue, double saturation, double value) {
  const auto channel = [&](double sixths) {
    const double k = std::fmod(sixths + 6 * (hue - std::floor(hue)), 6);
    return value * (1 - saturation * std::clamp(std::min(k, 4 - k), 0.0, 1.0));
  };
  return {channel(5), channel(3), channel(1)};
}

const std::vector<NamedPalette>& named_palettes() {
  // The first twelve have the names and colours of leamare's renderer, so that its jobs keep their look.
  static const std::vector<NamedPalette> palettes = {
      {"ultrafrac", "navy, white and gold",
       listed({0x421e0f, 0x19071a, 0x09012f, 0x040449, 0x000764, 0x0c2c8a, 0x1852b1, 0x397dd1, 0x86b5e5, 0xd3ecf8,
               0xf1e9bf, 0xf8c95f, 0xffaa00, 0xcc8000, 0x995700, 0x6a3403})},
      {"seashore", "sand, coral and sea blue", listed({0xcafec3, 0xe5e4a7, 0xf15120, 0x841c17, 0x0574ae, 0x89d3d1})},
      {"fire", "black, red, yellow and white", listed({0x000000, 0xff0000, 0xffff00, 0xffffff, 0xffff00, 0xff0000})},
      {"oceanid", "black, blue, cyan and white", listed({0x000000, 0x0000ff, 0x00ffff, 0xffffff, 0x00ffff, 0x0000ff})},
      {"cnfsso", "cream, terracotta, slate and sage", listed({0xf4f1de, 0xe07a5f, 0x3d405b, 0x81b29a, 0xf2cc8f})},
      {"acid", "pink, yellow, mint and teal", listed({0xef476f, 0xffd166, 0x06d6a0, 0x118ab2, 0x073b4c})},
      {"softhours", "pastel lilac, pink and blue", listed({0xcdb4db, 0xffc8dd, 0xffafcc, 0xbde0fe, 0xa2d2ff})},
      {"gray", "black to white and back", listed({0x000000, 0xffffff})},
      {"blue", "black through blue to white", sampled(blue)},
      {"red", "black through red to white", sampled(red)},
      {"hsv", "the rainbow", sampled(hsv)},
      {"base", "plain white, to show the set alone", listed({0xffffff})},
      // Made for deep zooms: each has two light bands of different hues, with darkness between them.
      {"abyss", "deep teal and ice, then embers",
       smooth({0x03060f, 0x072442, 0x0b5878, 0x2aa5ad, 0xa5ecdc, 0xf4fbef, 0x7fb4c0, 0x27486b, 0x120f24, 0x4a1228,
               0xb0361f, 0xf28c28, 0xffe3a1, 0xd9822f, 0x6e2a1a, 0x1f0c14})},
      {"amethyst", "violet and rose, then old gold",
       smooth({0x07041a, 0x231058, 0x5a2399, 0xb04bb5, 0xf598b8, 0xffeedd, 0xf3c060, 0xb06f24, 0x4d2418, 0x120a1c,
               0x16235e, 0x3f62b8, 0xa9c8f5, 0x6a66c4, 0x2a1c66})},
      {"verdigris", "copper and its green patina",
       smooth({0x0c0806, 0x3b1a0e, 0x8a4020, 0xd4834a, 0xf8d5a8, 0xfff6e6, 0xc2b48c, 0x4f5f4c, 0x0a1c1e, 0x0c4444,
               0x238574, 0x74c9a8, 0xd9f5dc, 0x5f9c92, 0x1f3c42})},
      {"aurora", "green and magenta light on a night sky",
       smooth({0x02040e, 0x071d3a, 0x07565f, 0x14a577, 0x8fe88a, 0xf2ffd0, 0x62cfc4, 0x2468a8, 0x171c5c, 0x0c0724,
               0x451266, 0xb02c8c, 0xff9ab4, 0x8c3c9c, 0x231048})},
      // Made for the looks.
      {"glacier", "night, blue and ice, with a band of gold",
       smooth({0x02040f, 0x06164a, 0x0f4bb0, 0x3aa8f0, 0xc8f2ff, 0xfffdf0, 0xffcf70, 0xd8701c, 0x4a1428, 0x0a0620,
               0x0c2a78, 0x1c78d0, 0x0a2c70})},
      {"ember", "coals, flame and a violet smoke",
       smooth({0x0a0204, 0x3a0610, 0x8e1410, 0xe04a0c, 0xffa51f, 0xffefb0, 0xffb43c, 0xc8480e, 0x5c0c1c, 0x180418,
               0x2c0c40, 0x7a1850, 0xd83c30, 0x6a0c14})},
      {"dusk", "sea green, cream, apricot and plum",
       smooth({0x16284c, 0x1d5678, 0x2a9498, 0x8fd3b4, 0xfbf1d0, 0xf9c05f, 0xee7442, 0xc0344e, 0x6a2460})},
      {"candy", "bright pink, orange, cyan and violet, with no dark band",
       smooth({0xff2e88, 0xff7a3c, 0xffd84a, 0xff6a8a, 0xb03cff, 0x4a5cff, 0x18c8ff, 0x3cffd0, 0x1e9cff, 0x9a3cff})},
      {"gilt", "gold and steel blue",
       smooth({0x1a1006, 0x6a4210, 0xc8902c, 0xffe6a0, 0xe0b050, 0x7a5a2c, 0x141c2c, 0x28466c, 0x7ca4cc, 0xe4f0fc,
               0x8098b8, 0x3a3c48})},
  };
  return palettes;
}

std::vector<std::string_view> palette_names() {
  std::vector<std::string_view> names;
  for (const NamedPalette& named : named_palettes()) names.push_back(named.name);
  return names;
}

std::optional<Palette> named_palette(std::string_view name) {
  const std::string wanted = replaced(lower_case(trimmed(name)), "grey", "gray");
  const auto named = std::ranges::find(named_palettes(), wanted, &NamedPalette::name);
  return named == named_palettes().end() ? std::nullopt : std::optional(named->palette);
}

}  // namespace plunge
