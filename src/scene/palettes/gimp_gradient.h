#pragma once

#include <string>
#include <string_view>

#include "scene/colour/palette.h"

namespace plunge {

// The text of a .ggr file. Curved blends and paths round the hue circle are sampled; opacity is left out.
Palette parse_gimp_gradient(std::string_view text, const std::string& name);

}  // namespace plunge
