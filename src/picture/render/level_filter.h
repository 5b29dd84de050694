#pragma once

#include "picture/render/canvas.h"
#include "picture/render/colouring.h"
#include "picture/render/filter_kernels.h"

namespace plunge {

// Colours the samples of one level and filters them onto some of the canvas, a block at a time.
class LevelFilter {
 public:
  LevelFilter(const SampledFrame& sampled, const Layout& layout, const PlacedLevel& placed, const Canvas& canvas,
              const Block& area, const TileColouring& colouring);

  const PlacedLevel& placed() const { return placed_; }
  // The part of the canvas that it can draw.
  const Block& area() const { return area_; }

  // Notes the tiles that a block needs, and says how many of them are new.
  size_t want(const Block& block);
  // Gets those tiles, which stay valid until the cache is trimmed.
  void fetch(TileCache& cache, const Task& task);
  // Any number of threads may draw wanted blocks at once.
  void draw(const Block& block, Rows<Pixel> out) const;
  void forget_tiles();

 private:
  struct Slot {
    bool wanted = false;
    const Tile* tile = nullptr;
  };

  Block samples_for(const Block& block) const {
    return {across_.samples_for(block.columns), down_.samples_for(block.rows)};
  }
  size_t slot_of(TileIndex index) const;
  // Null where no pixel of the picture depends on the tile.
  const Tile* tile(TileIndex index) const { return slots_[slot_of(index)].tile; }
  template <class Predicate>
  bool all_tiles(const Block& samples, Predicate predicate) const;
  bool shows(TileIndex index) const;
  void filter_down(const Block& samples, Range outputs, Rows<Pixel> out) const;

  const Layout& layout_;
  const PlacedLevel& placed_;
  const Canvas& canvas_;
  const TileColouring colouring_;
  const FilterKernels kernels_ = filter_kernels();
  Block area_, tile_area_{};
  FilterAxis across_, down_;
  std::vector<Slot> slots_;  // By rows of `tile_area_`.
  TileCache::Request request_;
};

}  // namespace plunge
