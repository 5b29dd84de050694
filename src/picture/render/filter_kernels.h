#pragma once

#include <complex>
#include <span>

#include "iterate/fractal/transform.h"
#include "picture/render/block.h"
#include "picture/render/filter_axis.h"
#include "scene/colour/picture.h"

namespace plunge {

// A Pixel in IEEE half precision, which errs by under a fifth of a 10-bit level.
struct HalfPixel {
  std::array<uint16_t, 4> parts;
};

// A line across a level's window, in widths of its feathered rim from the middle.
struct WindowRow {
  std::complex<float> start, step;
  float outer;  // Where the rim ends.
  float opacity;
};

// A row of the picture, as it lies in a block of the canvas.
struct Scanline {
  CanvasPoint start, step;
  int64_t count;
  float weight;  // Of the new pixels over those that are there.
};

// The loops that turn colours into pixels, for the best instruction set at hand. Each output is summed in one order
// whatever the vectors' width.
struct FilterKernels {
  // Filters down the columns, whose first row is the first sample for `outputs`, and writes each as a row of `out`.
  // Twice over, that filters both ways and restores the orientation.
  void (*filter_pixels)(Rows<const Pixel> in, size_t columns, const FilterAxis&, Range outputs, Rows<Pixel> out);
  // The same, colouring the samples on the way, so that their colours are never stored. It leaves main memory idle, and
  // so meanwhile fetches `upcoming` from there.
  void (*filter_entries)(Rows<const uint32_t> in, const Pixel* table, size_t columns, const FilterAxis&, Range outputs,
                         Rows<Pixel> out, std::span<const std::span<const std::byte>> upcoming);
  // Lays `count` pixels over others through a window. Pixel i lies at start + (first + i) x step.
  void (*blend)(const Pixel* over, const WindowRow&, int64_t first, int64_t count, Pixel* under);
  // `count` is a multiple of 4.
  void (*to_half)(const Pixel* in, size_t count, HalfPixel* out);
  // Catmull-Rom interpolation; `in` must reach 1 before and 2 after each point, and its stride is a multiple of 4.
  void (*resample)(Rows<const Pixel> in, const Scanline&, Pixel* out);
  void (*resample_half)(Rows<const HalfPixel> in, const Scanline&, Pixel* out);
};

FilterKernels filter_kernels();

}  // namespace plunge
