#pragma once

#include <array>
#include <optional>

#include "scene/colour/picture.h"

namespace plunge {

inline constexpr std::array kLuminance = {0.2126F, 0.7152F, 0.0722F};  // Of sRGB's red, green and blue.

using ColourMatrix = std::array<std::array<float, 3>, 3>;

// A Grade in the terms of its arithmetic.
struct GradeSteps {
  float power = 0;  // The contrast, less 1.
  float glow = 0;
  std::optional<ColourMatrix> matrix{};
  float gain = 1;
  float falloff = 0;  // The vignette leaves (1 - falloff (x^2 + y^2))^2, where x and y are 1 at the edges.
  int width = 0;
};

// `down` is the row's y. `halo` is null if there is no glow.
void grade_row(const GradeSteps& steps, float down, const Pixel* halo, Pixel* pixels);

}  // namespace plunge
