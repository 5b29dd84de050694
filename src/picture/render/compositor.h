#pragma once

#include <atomic>
#include <functional>

#include "picture/render/level_filter.h"

namespace plunge {

// Colours, filters and blends the levels of a frame onto blocks of its canvas, in linear light.
class Compositor {
 public:
  // Takes a finished block, and the pixels of `drawn`, which is that block with its apron. It is called from many
  // threads at once.
  using Sink = std::function<void(size_t index, const Block& drawn, Rows<const Pixel> pixels)>;
  struct Subject {
    const SampledFrame& sampled;
    const Layout& layout;
    const Canvas& canvas;
  };

  // `blocks` come row by row, and must outlive it.
  Compositor(const Subject& subject, std::span<const Block> blocks);

  // Draws the blocks in batches whose tiles fit the cache's memory, on the threads of the caller's TBB arena. Gives the
  // CPU seconds spent on colouring and filtering.
  double draw(TileCache& cache, const Sink& sink, const Task& task);

 private:
  Block with_apron(const Block& block) const;
  bool covers_fully(const PlacedLevel& placed, const Block& block) const;
  // Calls `visit(index, part)` for the levels that show in a block, from the lowest, which covers it.
  template <class Visit>
  void for_each_level(const Block& drawn, const Visit& visit) const;
  void draw_block(size_t index, const Sink& sink) const;
  void blend(const PlacedLevel& placed, const Block& block, Rows<const Pixel> over, Rows<Pixel> under) const;

  const Subject subject_;
  const std::span<const Block> blocks_;
  const FilterKernels kernels_ = filter_kernels();
  std::vector<LevelFilter> filters_;
};

// The side of the blocks that suit a layout, less their aprons.
int64_t block_side(const Layout& layout, const Canvas& canvas);

// About what a sample takes in the tile cache.
int64_t bytes_per_sample(const SampledFrame& sampled, const Layout& layout);

// Calls `work(index)` for each of `count` on the threads of the caller's TBB arena, and gives the CPU seconds spent.
double timed_parallel_for(Range indices, const Task& task, const std::function<void(size_t)>& work);

}  // namespace plunge
