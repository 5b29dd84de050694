#pragma once

#include "colour/shader.h"
#include "render/layout.h"
#include "tiles/tile.h"

namespace plunge {

// The channels that an appearance's layers and lighting read.
Channels channels_of(const Appearance& appearance);

// Colours the tiles of one grid with the layers of a frame's look, before its lighting.
class TileShader {
 public:
  // The frame's appearance must have layers. `light` is its direction among the samples.
  TileShader(const Shot& shot, const Grid& grid, double samples_per_pixel, std::complex<float> light);

  const Appearance& appearance() const { return *frame_.appearance; }
  // Counts from `last_count` up have not escaped.
  void shade(const Tile& tile, double last_count, std::span<Pixel, kTileSamples> colours) const;

 private:
  const Frame& frame_;
  Channels channels_;
  ShadingContext context_;
};

}  // namespace plunge
