#pragma once

#include "render/canvas.h"
#include "render/colouring.h"

namespace plunge {

// A layer's tiles and filters for one strip of the canvas.
struct LayerStrip {
  const Layer* layer = nullptr;
  Block area;  // Of the canvas.
  FilterAxis across, down;
  Block tile_area;
  std::vector<const Tile*> tiles;  // By rows of `tile_area`; null where no pixel of the picture depends on one.

  LayerStrip(const Layout& layout, const Canvas& canvas, const Layer& layer, const Block& strip);
  std::vector<TileIndex> needed_tiles(const Layout& layout, const Canvas& canvas) const;
  const Tile*& tile(TileIndex index) {
    return tiles[(index.row - tile_area.rows.first) * tile_area.columns.size() + index.column -
                 tile_area.columns.first];
  }
  const Tile* tile(TileIndex index) const { return const_cast<LayerStrip*>(this)->tile(index); }
};

// Some rows of a picture, held in an image.
struct ImageRows {
  Image& image;
  Range rows;  // Before any flip.
  bool flip;

  Pixel* row(int64_t y) const { return image.row(flip ? rows.end - 1 - y : y - rows.first); }
};

// Colours, filters and blends the layers of one block of the canvas, in linear light, and writes the pixels of the
// picture that lie in it. Blocks write to different pixels, so they can run side by side.
struct Compositor {
  const Frame& frame;
  const Layout& layout;
  const Canvas& canvas;
  const Colouring& colouring;
  const std::vector<LayerStrip>& layers;
  const ImageRows& target;
  double last_count = Colouring::last_count(frame);
  PixelKernels kernels = pixel_kernels();

  void draw(const Block& block) const;

 private:
  bool covers_fully(const Layer& layer, const Block& block) const;
  bool is_all_inside(const LayerStrip& strip, const Block& samples) const;
  void filter_layer(const LayerStrip& strip, const Block& block, Rows<Pixel> out) const;
  void blend(const Layer& layer, const Block& block, Rows<const Pixel> over, Rows<Pixel> under) const;
  void write_turned(const Block& block, const Block& drawn, Rows<const Pixel> pixels) const;
};

}  // namespace plunge
