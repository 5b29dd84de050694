#pragma once

#include "picture/render/plate.h"

namespace plunge {

// Draws exposures through a cache of tiles, on the threads of the caller's TBB arena. For one caller at a time.
class Painter {
 public:
  Painter(Samplers& samplers, const TileCache::Options& options) : layouts_(samplers), cache_(options) {}

  // Tiles are kept for as long as frames go on using them; a frame may have several exposures.
  void begin_frame() { frame_is_new_ = true; }
  // Some rows of the exposure, counted after any flip. Frames with a cross-fade must all have the same scene.
  void paint(const SampledFrame& sampled, Range rows, Picture& picture, const Task& task);

  // CPU seconds spent on colouring and filtering.
  double composite_seconds() const { return composite_seconds_; }

 private:
  void paint_from_samples(const SampledFrame& sampled, const PictureRows& target, float weight, const Task& task);
  void paint_from_plates(const SampledFrame& sampled, const CrossFade& fade, const PictureRows& target,
                         const Task& task);
  void age_tiles();

  LayoutMaker layouts_;
  TileCache cache_;
  bool frame_is_new_ = false;
  Plate::Spares spares_;
  std::map<Digest, Plate> plates_;  // Those of the latest cross-fade.
  double composite_seconds_ = 0;
};

}  // namespace plunge
