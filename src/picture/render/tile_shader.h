#pragma once

#include "picture/render/block.h"
#include "picture/render/layout.h"
#include "picture/tiles/tile.h"
#include "scene/colour/shader.h"

namespace plunge {

// The planes of a tile's gradient, put through a map. They may lie in `buffer`, and then only the given rows are valid.
SamplePlanes::Pair mapped_gradient(const Tile& tile, const GradientMap& map, Range rows, std::vector<float>& buffer);

// Colours the tiles of one grid with the layers of a frame's look, before its lighting.
class TileShader {
 public:
  // Counts from `last_count` up have not escaped. `light` is its direction among the
  // samples.
  TileShader(const SampledFrame& sampled, const Grid& grid, double last_count, double samples_per_pixel,
             std::complex<float> light, const GradientMap& gradient_map);

  // Writes a rectangle of the tile's colours. The tile must have been prepared to keep them.
  void shade(const Tile& tile, const Block& part, Rows<Pixel> out) const;
  // What it writes for a sample inside the set that no layer colours.
  const Pixel& inside() const { return inside_; }

 private:
  SamplePlanes planes_of(const Tile& tile) const;

  const Frame& frame_;
  Channels channels_;
  double last_count_;
  LookShader shader_;
  Pixel inside_;
  Digest key_;  // Of all that the colours depend on, but the tile and the dwell.
};

}  // namespace plunge
