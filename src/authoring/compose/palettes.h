#pragma once

#include <array>
#include <string>

#include "authoring/compose/random.h"

namespace plunge::compose {

// A few hues that go together, from which all of a film's palettes are made. They are Oklch's, in degrees.
struct ColourScheme {
  std::array<double, 3> hues{};  // The main one, its neighbour, and an accent.
  double vividness = 1;          // The share of the most chroma that sRGB has.

  static ColourScheme about(double hue, Random& random);

  // A palette as a scene spells it, which swings twice between near black and a light tint. Each `variant` shares the
  // hues out differently. A quiet one is darker, and has no accent.
  std::string palette(int variant, bool is_quiet) const;
};

}  // namespace plunge::compose
