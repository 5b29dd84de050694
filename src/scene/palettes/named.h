#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "scene/colour/palette.h"

namespace plunge {

struct NamedPalette {
  std::string_view name, description;
  Palette palette;
};

// The first is the default.
const std::vector<NamedPalette>& named_palettes();
std::vector<std::string_view> palette_names();
// In any letter case.
std::optional<Palette> named_palette(std::string_view name);

Srgb mixed(const Srgb& from, const Srgb& to, double share);
// Hue in turns; saturation and value from 0 to 1.
Srgb from_hsv(double hue, double saturation, double value);

}  // namespace plunge
