#pragma once

#include <map>

#include "picture/render/compositor.h"
#include "picture/render/picture_rows.h"

namespace plunge {

// One instant, coloured and filtered onto a fine canvas and kept, so that the frames near it need only interpolate it.
// Its blocks are drawn when a frame first looks at them.
class Plate {
 public:
  // Pixels of blocks that are no longer in use, which spare the next plate the page faults of fresh memory.
  using Spares = std::vector<std::vector<HalfPixel>>;

  Plate(SampledFrame sampled, Layout layout, Spares& spares);
  ~Plate();
  Plate(const Plate&) = delete;
  Plate& operator=(const Plate&) = delete;

  // Lays the plate, as `view` sees it, over the target with a weight. Gives the CPU seconds that this took, but for
  // iterating.
  double lay_over(const PictureRows& target, const View& view, float weight, TileCache& cache, const Task& task);

  // About the most that one holds, for a picture of this size.
  static int64_t bytes(Size size);

 private:
  using Corner = std::pair<int64_t, int64_t>;  // A block's first row and column.

  Canvas seen_from(const View& view) const;
  std::vector<Block> blocks_in(const Canvas& seen, PicturePoint reach) const;
  void release_outside(const Block& bounds);
  double draw_missing(const std::vector<Block>& blocks, TileCache& cache, const Task& task);

  const SampledFrame sampled_;
  const Layout layout_;
  const Canvas canvas_;
  const int64_t side_;
  Spares& spares_;
  std::map<Corner, std::vector<HalfPixel>> pixels_;  // Of each block, with its apron.
};

}  // namespace plunge
