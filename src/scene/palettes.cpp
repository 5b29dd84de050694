#include "scene/palettes.h"

#include "base/text.h"
#include "scene/parse.h"

namespace plunge {
namespace {

Palette listed(std::initializer_list<uint32_t> hex) {
  std::vector<Srgb> colours(hex.size());
  std::ranges::transform(hex, colours.begin(), from_hex);
  return Palette::evenly_spaced(colours);
}

// `colour_at` is given the place in the cycle, and a level that rises from 0 to 1 and falls again.
Palette sampled(Srgb (*colour_at)(double place, double level)) {
  constexpr int kStops = 240;  // A stop falls on every corner of the curves below.
  std::vector<Srgb> colours;
  for (int i = 0; i < kStops; ++i) {
    const double place = static_cast<double>(i) / kStops;
    colours.push_back(colour_at(place, 1 - std::abs(2 * place - 1)));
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
