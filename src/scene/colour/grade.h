#pragma once

namespace plunge {

// What is done to a finished picture, in linear light. The defaults do nothing.
struct Grade {
  double exposure = 0;    // Stops.
  double contrast = 1;    // A power, about middle grey.
  double saturation = 1;  // 0 is grey.
  double hue = 0;         // Degrees, from red toward green.
  double glow = 0;        // Adds a blurred copy of the picture, this many times as bright.
  double vignette = 0;    // The share of their light that the corners lose.

  bool changes_nothing() const { return *this == Grade(); }
  bool operator==(const Grade&) const = default;
};

}  // namespace plunge
