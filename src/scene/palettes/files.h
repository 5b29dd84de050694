#pragma once

#include <string>
#include <string_view>

#include "scene/colour/palette.h"
#include "scene/syntax/record.h"

namespace plunge {

inline constexpr size_t kMostStops = 65'536;

// Reads another program's palette, in the format that the extension of `name` gives. `entry` picks a gradient from a
// collection; by default, the first. Throws InputError, as "NAME:LINE: ...".
Palette parse_palette_file(std::string_view bytes, const std::string& name, std::string_view entry = "");

// The parts that location files share with palette files.
inline constexpr int kKallesRing = 1024;
std::vector<Srgb> kalles_colours(const Record& triples);
// Each half-cosine blend becomes at most `most_steps` linear ones.
Palette kalles_palette(const Record& triples, int most_steps);
Palette rust_fractal_palette(const Record& numbers);

}  // namespace plunge
