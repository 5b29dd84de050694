#pragma once

#include "scene/colour/layer.h"
#include "scene/colour/palette.h"

namespace plunge {

// How samples become colours, apart from the values that keyframes move.
struct Look {
  Palette palette{};
  Srgb inside{};
  double slope = 0;          // Strength of the embossed lighting, 0 (off) to 1.
  double light_angle = 135;  // Where the light comes from: degrees anticlockwise from the picture's right.
  double relief = 1;         // How steep the embossed surface is.
  double distance = 0;       // Filaments fade to the inside colour within this many pixels at 1080p; 0 is off.
  LayerStack layers{};       // Over the palette, and under the lighting.
  std::string name{};        // Of the built-in look that it began as, if any. It changes no pixel.

  // Whether the lighting does; Appearance speaks for the layers.
  bool needs_gradient() const { return slope > 0 || distance > 0; }
  void hash_into(Hasher& hasher) const {
    hasher.add(palette, inside, slope, light_angle, relief, distance);
    for (const ColourLayer& layer : layers) hasher.add(layer);
  }
  bool operator==(const Look&) const = default;
};

// What a keyframe says of the look. It holds only what the keyframe names.
struct LookKey {
  struct LayerNumbers {
    std::string name;
    std::optional<double> scale{}, cycles{}, offset{}, opacity{};
  };

  std::shared_ptr<const Look> look{};  // The whole look that a fade ends in here.
  std::optional<double> crossfade{};   // That fade's seconds. Unnamed: all the time since the look before.
  std::optional<double> slope{}, light_angle{}, relief{}, distance{};
  std::vector<LayerNumbers> layers{};

  bool empty() const { return !look && !slope && !light_angle && !relief && !distance && layers.empty(); }
};

}  // namespace plunge
