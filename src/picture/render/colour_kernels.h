#pragma once

#include "picture/render/block.h"
#include "scene/colour/shader.h"

namespace plunge {

// A rectangle of a tile's samples. Planes that the tile lacks are null.
struct TilePart {
  Block samples;  // Within the tile.
  const float* values = nullptr;
  const uint8_t* spreads = nullptr;
  const float *gradient_x = nullptr, *gradient_y = nullptr;
  float limit = 0;  // Values that are not below it are inside.

  template <class Element>
  Rows<const Element> rows(const Element* plane) const {
    return Rows<const Element>{plane, kTileSide}.from(samples.columns.first, samples.rows.first);
  }
};

// From a tile's values to entries of a BlurredPalette's table.
struct TableLookup {
  float scale = 0, shift = 0;  // The phase is value x scale + shift.
  int plain_entries = 0;
  float row_scale = 0, row_shift = 0;  // The blurred row is spread x row_scale + row_shift...
  int first_row = 0;                   // ...or the plain one, if that is less than this.
  // For samples inside the set. Without one, they take the colour of the limit, which shows along the set's edge.
  std::optional<uint32_t> inside_entry{};
};

// The loops that turn samples into colours, for the best instruction set at hand.
struct ColourKernels {
  void (*look_up)(const TilePart&, const TableLookup&, Rows<uint32_t> entries);
  // Lights the samples' colours, and mixes in that of the inside along the set's edge and its filaments.
  void (*shade_entries)(const TilePart&, const GridLight&, const Pixel& inside, Rows<const uint32_t> entries,
                        const Pixel* table, Rows<Pixel> out);
};

ColourKernels colour_kernels();

}  // namespace plunge
