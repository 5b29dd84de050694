#pragma once

#include <vector>

#include "core/base/task.h"
#include "scene/plan/timeline.h"

namespace plunge {

// A fast zoom or a change of the palette's size sweeps bands of colour across the screen, much as cycling the palette
// does. This probes the few stretches of a film where either is fastest, and finds by how much.
class BandDrift {
 public:
  // Only `frames` are considered.
  BandDrift(const Scene& scene, const Timeline& timeline, const std::vector<Range>& frames, const Task& task);

  // The cycles by which a usual pixel's colour moves on from the frame before. 0 where that is unknown, or where the
  // bands are too thin to flash.
  double cycles(int64_t index, const Frame& before, const Frame& frame) const;

 private:
  struct Stretch {
    Range frames;
    double motion = 0;  // Octaves a second, or what moves the colours about as much.
    double widest_time = 0, deepest_time = 0;
    double log2_radius = 0, count = 0;  // Of the widest view.
    double counts_an_octave = 0;
    double cycle = 0;  // The palette size that suits it.
  };

  static Stretch measured(const Timeline& timeline, Range frames, double fps);

  std::vector<Stretch> stretches_;
};

}  // namespace plunge
