#pragma once

#include "picture/render/canvas.h"
#include "picture/render/filter_kernels.h"

namespace plunge {

// Some rows of a picture, held in an image.
struct PictureRows {
  Picture& picture;
  Size size;   // Of the whole picture.
  Range rows;  // Before any flip.
  bool flip;

  Pixel* row(int64_t y) const { return picture.row(flip ? rows.end - 1 - y : y - rows.first); }
  PicturePoint reach() const { return {size.width / 2.0, size.height / 2.0}; }
};

// A block of a fine canvas, and the pixels of `drawn`, which is that block with its apron.
template <class Element>
struct CanvasBlock {
  Block block, drawn;
  Rows<const Element> pixels;
};

// Interpolates the target's pixels that lie in a block, and lays them over those that are there with a weight. A pixel
// belongs to the block that holds its position, rounded down, so blocks can be drawn side by side. A turned line reads
// memory in an order that the processor cannot foresee, so `upcoming` is fetched meanwhile.
template <class Element>
void resample_block(const CanvasBlock<Element>& source, const Canvas& canvas, float weight, const PictureRows& target,
                    std::span<const Element> upcoming = {});

}  // namespace plunge
