#pragma once

#include "scene/colour/look.h"

namespace plunge {

// A look at one instant, with all that keyframes move filled in.
struct Appearance {
  // The whole stack, the palette's own layer included. Empty if that layer is all there is, at every instant.
  LayerStack layers{};
  LayerStack next_layers{};  // During a fade, the stack that it ends in...
  double fade = 0;           // ...and its share of the colour.
  Srgb inside{};
  double slope = 0, light_angle = 135, relief = 1, distance = 0;  // As in Look.

  bool reads(LayerSource source) const;
  bool colours_interior() const;
  // Whether the layers depend on where the light is.
  bool layers_are_lit() const;
  bool needs_gradient() const;
  void hash_into(Hasher& hasher) const;
};

// A look's layers over its palette's own.
LayerStack whole_stack(const Look& look);
// Leaves out the layers that cannot show.
void drop_hidden_layers(LayerStack& layers);

// How two instants differ, beside their appearances.
struct Drift {
  double octaves = 0;       // Of zoom.
  double degrees = 0;       // Of the picture's turn.
  double count_cycles = 0;  // The most that a visible count's phase moves, through a change in the palette's size.
  double palette_offset = 0;
};

// How far a point's colour moves between two instants, where 1 is the most that a cross-fade of the two pictures hides.
double change(const Appearance& a, const Appearance& b, const Drift& drift);

}  // namespace plunge
