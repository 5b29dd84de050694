#pragma once

#include "colour/look.h"
#include "render/layout.h"
#include "render/pixel_kernels.h"
#include "tiles/tile.h"

namespace plunge {

// A look, made ready for the kernels.
class Colouring {
 public:
  Colouring(const Look& look, bool deep_colour);

  bool is_lit() const { return look_.needs_gradient(); }
  const Pixel* table() const { return table_.data(); }
  uint16_t inside_entry() const { return static_cast<uint16_t>(table_.size() - 1); }

  // What a frame's lookup applies to: a tile's counts, or its phases under an automatic palette.
  static const float* values(const Frame& frame, const Tile& tile) {
    return frame.curve ? tile.phases() : tile.offsets();
  }
  // Counts from this one up are past the frame's dwell.
  static double last_count(const Frame& frame) {
    return static_cast<double>(frame.dwell) + 1 - frame.formula.count_lag();
  }
  TableLookup lookup(const Frame& frame, double last_count, const Tile& tile) const;
  bool is_all_inside(const Frame& frame, double last_count, const Tile& tile) const;
  Light light(const Layout& layout, const Layer& layer, bool flip) const;

 private:
  Look look_;
  std::vector<Pixel> table_;
};

// The dwell that a frame's tiles need. It is a little more than the frame's own, so that no sample that counts as
// escaped in the frame can be missing from one tile and present in a tile of higher dwell.
int64_t tile_dwell(const Formula& formula, int64_t dwell);

}  // namespace plunge
