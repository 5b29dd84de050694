#pragma once

#include "scene/colour/palette.h"

// Palettes with more stops or fewer.
namespace plunge {

// Joins the stops by a cubic curve that has no corners, and never overshoots a colour (Fritsch and Butland, "A method
// for constructing local monotone piecewise cubic interpolants", 1984). Hard edges stay.
Palette smoothed(const Palette& palette);

// Some of the stops: as few as keep every colour within `tolerance`, and at most `most`.
Palette simplified(const Palette& palette, double tolerance, size_t most);

}  // namespace plunge
