#pragma once

#include "picture/render/colour_kernels.h"
#include "picture/render/tile_shader.h"
#include "picture/tiles/tile_cache.h"
#include "scene/colour/blurred_palette.h"

namespace plunge {

// What a frame asks of its tiles; the caller adds which they are.
TileCache::Request tile_request(const SampledFrame& sampled);

// Colours the tiles of one level of one frame. A `part` is a rectangle of a tile's own samples.
class TileColouring {
 public:
  TileColouring(const SampledFrame& sampled, const Layout& layout, const PlacedLevel& placed);

  // Whether all of a tile has the colour inside().
  bool is_all_inside(const Tile& tile) const;
  const Pixel& inside() const { return inside_; }

  bool has_table() const { return palette_ != nullptr; }
  // Whether each sample's colour is just an entry of table(), which is the quicker way.
  bool is_in_table(const Tile& tile) const;
  const std::vector<Pixel>& table() const { return palette_->table(); }
  void entries(const Tile& tile, const Block& part, Rows<uint32_t> out) const;
  // The parts of a tile's planes that entries() reads for these rows.
  static void list_planes(const Tile& tile, Range rows, std::vector<std::span<const std::byte>>& planes);

  // In linear light, for any tile.
  void colours(const Tile& tile, TileIndex index, const Block& part, Rows<Pixel> out) const;

 private:
  double base_phase(const Tile& tile) const;
  float limit(const Tile& tile) const;
  TilePart part_of(const Tile& tile, const Block& part) const;
  TableLookup lookup(const Tile& tile) const;
  bool is_lit() const { return light_.strength > 0 || light_.distance_scale > 0; }
  void layered_colours(const TileShader& shader, const Tile& tile, TileIndex index, const Block& part,
                       Rows<Pixel> out) const;

  const Frame& frame_;
  const bool colours_interior_ = frame_.look->any_layer(&Layer::is_interior);
  const Pixel inside_ = to_linear(frame_.look->inside);
  const ShadingContext context_;
  const GridLight light_{frame_.look->lighting, context_};
  const ColourKernels kernels_ = colour_kernels();
  // Counts from this one up are past the frame's dwell. Under an automatic palette, it is that count's phase.
  double last_value_;
  TableLookup lookup_;
  // A plain look has the first, and any other the second.
  std::shared_ptr<const BlurredPalette> palette_;
  std::optional<TileShader> shader_;
};

}  // namespace plunge
