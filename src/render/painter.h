#pragma once

#include "render/colouring.h"
#include "tiles/tile_cache.h"

namespace plunge {

// Draws shots through a cache of tiles, on the threads of the caller's TBB arena. For one caller at a time.
class Painter {
 public:
  Painter(Samplers& samplers, const TileCache::Options& options) : layouts_(samplers), cache_(options) {}

  // Tiles are kept for as long as frames go on using them; a frame may have several shots.
  void begin_frame() { cache_.begin_frame(); }
  // Some rows of the shot, counted after any flip.
  void paint(const Shot& shot, const Colouring& colouring, bool flip, Range rows, Image& image, const Task& task);

  // CPU seconds spent on colouring and filtering.
  double composite_seconds() const { return composite_seconds_; }

 private:
  LayoutMaker layouts_;
  TileCache cache_;
  std::atomic<double> composite_seconds_ = 0;
};

// About what the tiles of a layer, and of a whole shot, come to.
double samples_held(const Layout& layout, const Layer& layer);
int64_t tile_bytes(const Shot& shot, const Layout& layout);

}  // namespace plunge
