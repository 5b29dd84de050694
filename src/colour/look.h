#pragma once

#include "colour/palette.h"

namespace plunge {

// How counts become colours, apart from the values that keyframes move.
struct Look {
  Palette palette{};
  Srgb inside{};
  double slope = 0;          // Strength of the embossed lighting, 0 (off) to 1.
  double light_angle = 135;  // Where the light comes from: degrees anticlockwise from the picture's right.
  double relief = 1;         // How steep the embossed surface is.
  double distance = 0;       // Filaments fade to the inside colour within this many pixels at 1080p; 0 is off.

  bool needs_gradient() const { return slope > 0 || distance > 0; }
  void hash_into(Hasher& hasher) const { hasher.add(palette, inside, slope, light_angle, relief, distance); }
  bool operator==(const Look&) const = default;
};

}  // namespace plunge
