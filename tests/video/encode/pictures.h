#pragma once

#include <algorithm>
#include <cmath>
#include <random>

#include "scene/colour/palette.h"

namespace plunge {

// The sRGB curve from its definition.
inline double exact_srgb(double linear) {
  linear = std::clamp(linear, 0.0, 1.0);
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

template <class ColourAt>
Picture painted(Size size, const ColourAt& colour_at) {
  Picture picture(size);
  for (int y = 0; y < size.height; ++y)
    for (int x = 0; x < size.width; ++x) picture.row(y)[x] = to_linear(colour_at(x, y));
  return picture;
}

inline Picture flat(Size size, Srgb colour) {
  return painted(size, [&](int, int) { return colour; });
}

// Every channel at random, with some beyond black and white.
inline Picture noise(Size size, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> value(-0.05, 1.05);
  return painted(size, [&](int, int) { return Srgb{value(random), value(random), value(random)}; });
}

}  // namespace plunge
