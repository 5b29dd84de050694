#pragma once

#include <complex>
#include <span>

#include "colour/image.h"
#include "render/filter_axis.h"

namespace plunge {

// Kernels work on whole vectors, so rows must have room for this many more elements than they hold.
inline constexpr size_t kRowSlack = 16;

// A block of a two-dimensional array.
template <class Element>
struct Rows {
  Element* data;
  size_t stride;

  Element* row(int64_t y) const { return data + y * static_cast<int64_t>(stride); }
};

struct Values {
  Rows<const float> rows{};
  Size size{};
};

// From a tile's values to entries of a colour table: `entries` round the cycle, and then the inside colour.
struct TableLookup {
  float scale, shift;  // The phase is value x scale + shift.
  float limit;         // Values that are not below it are inside.
  int entries;         // A power of two, below 2^15.
};

// The constants of Look's lighting for one layer; docs/depth.md has the model.
struct Light {
  std::complex<float> direction;  // Toward the light, in the grid.
  float strength;
  float steepness;            // From a gradient to the surface's slope.
  float distance_scale;       // From a gradient to one over the distance, in widths of a filament's shadow; or 0.
  const Pixel* inside_entry;  // In the colour table.
};

// A line across a layer's window, in widths of its feathered rim from the middle.
struct WindowRow {
  std::complex<float> start, step;
  float outer;  // Where the rim ends.
  float opacity;
};

// The loops that run on every sample of every frame, for the best instruction set at hand. Each output is summed in one
// order whatever the vectors' width.
struct PixelKernels {
  void (*look_up)(const Values&, const TableLookup&, Rows<uint16_t> entries);
  // Colours and lights a block, from its entries and its gradients.
  void (*shade)(Rows<const uint16_t> entries, const Pixel* table, const Values& gradient_x, const Values& gradient_y,
                const Light&, Rows<Pixel> out);
  // Filters down the columns, whose first row is the first sample for `outputs`, and writes each as a row of `out`.
  // Twice over, that filters both ways and restores the orientation.
  void (*filter_pixels)(Rows<const Pixel> in, size_t columns, const FilterAxis&, Range outputs, Rows<Pixel> out);
  // The same, colouring the samples on the way, so that their colours are never stored. It leaves main memory idle, and
  // so meanwhile fetches `upcoming` from there.
  void (*filter_entries)(Rows<const uint16_t> in, const Pixel* table, size_t columns, const FilterAxis&, Range outputs,
                         Rows<Pixel> out, std::span<const std::span<const float>> upcoming);
  // Lays `count` pixels over others through a window. Pixel i lies at start + (first + i) x step.
  void (*blend)(const Pixel* over, const WindowRow&, int64_t first, int64_t count, Pixel* under);
  // Catmull-Rom interpolation at `count` points from `start` by `step`; `in` must reach 1 before and 2 after each.
  void (*resample)(Rows<const Pixel> in, std::complex<double> start, std::complex<double> step, int64_t count,
                   Pixel* out);
};

PixelKernels pixel_kernels();

}  // namespace plunge
