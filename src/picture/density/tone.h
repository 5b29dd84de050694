#pragma once

#include <vector>

#include "scene/colour/palette.h"

namespace plunge {

// How one channel's densities become brightness.
struct Exposure {
  double log_white = 0;  // Log2 of the density that is nearly white.
  double black = 0;      // The haze that is taken away, as a share of that.
  double contrast = 1;   // The power to which densities are raised.

  // Puts the brightest parts of a picture near white, and its middling parts in a dark grey; a lighter one for
  // bounded orbits, which leave the background unlit.
  static Exposure suiting(std::vector<float> densities, bool bounded);
  // An sRGB value, which nears 1 and never clips. Each stop doubles the light in the darker parts.
  double brightness(float density, double stops) const;
};

// A Buddhabrot's colour: the brightness given, in the hue that a palette has for it.
Srgb tinted(double brightness, const Palette& palette, double offset);

}  // namespace plunge
