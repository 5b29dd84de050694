#pragma once

#include <string>
#include <string_view>

#include "colour/palette.h"

namespace plunge {

inline constexpr size_t kMostStops = 65'536;

// Reads another program's palette, in the format that the extension of `name` gives. `entry` picks a gradient from a
// collection; by default, the first. Throws InputError, as "NAME:LINE: ...".
Palette parse_palette_file(std::string_view bytes, const std::string& name, std::string_view entry = "");

}  // namespace plunge
