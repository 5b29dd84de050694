#pragma once

#include <atomic>
#include <functional>

#include "picture/render/layer_filter.h"

namespace plunge {

// Colours, filters and blends the layers of a shot onto blocks of its canvas, in linear light.
class Compositor {
 public:
  // Takes a finished block, and the pixels of `drawn`, which is that block with its apron. It is called from many
  // threads at once.
  using Sink = std::function<void(size_t index, const Block& drawn, Rows<const Pixel> pixels)>;
  struct Subject {
    const Shot& shot;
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
  bool covers_fully(const GridLayer& layer, const Block& block) const;
  // Calls `visit(index, part)` for the layers that show in a block, from the lowest, which covers it.
  template <class Visit>
  void for_each_layer(const Block& drawn, const Visit& visit) const;
  void draw_block(size_t index, const Sink& sink) const;
  void blend(const GridLayer& layer, const Block& block, Rows<const Pixel> over, Rows<Pixel> under) const;

  const Subject subject_;
  const std::span<const Block> blocks_;
  const FilterKernels kernels_ = filter_kernels();
  std::vector<LayerFilter> layers_;
};

// The side of the blocks that suit a layout, less their aprons.
int64_t block_side(const Layout& layout, const Canvas& canvas);

// About what a sample takes in the tile cache.
int64_t bytes_per_sample(const Shot& shot, const Layout& layout);

// Calls `work(index)` for each of `count` on the threads of the caller's TBB arena, and gives the CPU seconds spent.
double timed_parallel_for(Range indices, const Task& task, const std::function<void(size_t)>& work);

}  // namespace plunge
