#pragma once

#include "picture/render/block.h"
#include "picture/render/layout.h"
#include "picture/tiles/tile.h"
#include "scene/colour/shader.h"

namespace plunge {

// A sample whose spread is g cycles takes the palette under a blur of kBlurScale x g^kBlurPower cycles. These and the
// blur's lead were fitted with the spread's own weights.
inline constexpr double kBlurScale = 0.9, kBlurPower = 1.19;

ShadingContext shading_context(const SampledFrame& sampled, const Layout& layout, const PlacedLevel& placed);

// The planes of a tile's gradient, put through a map. They may lie in `buffer`, and then only the given rows are valid.
SamplePlanes::Pair mapped_gradient(const Tile& tile, const GradientMap& map, Range rows, std::vector<float>& buffer);

// Colours the tiles of one grid with the layers of a frame's look, before its lighting.
class TileShader {
 public:
  TileShader(const Frame& frame, const ShadingContext& context);

  // Writes a rectangle of the tile's colours. The tile must have been prepared to keep them.
  void shade(const Tile& tile, TileIndex index, const Block& part, Rows<Pixel> out) const;
  // What it writes for a sample inside the set that no layer colours.
  const Pixel& inside() const { return inside_; }

 private:
  SamplePlanes planes_of(const Tile& tile) const;
  const float* phase_variance(const SamplePlanes& planes) const;

  const Frame& frame_;
  Channels channels_;
  double last_count_;  // Counts from this one up have not escaped.
  LookShader shader_;
  Pixel inside_;
  std::vector<float> variance_of_spread_;  // By its code. Empty unless the shader reads spreads.
  Digest key_;                             // Of all that the colours depend on, but the tile and the dwell.
};

}  // namespace plunge
