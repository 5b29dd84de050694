#pragma once

#include <complex>
#include <span>
#include <vector>

#include "core/numeric/floatexp.h"
#include "iterate/sampler/channels.h"

namespace plunge {

// Neighbouring points, in steps from their batch's centre, and a disc that holds them.
struct Patch {
  std::complex<double> center;
  double radius = 0;
  std::vector<double> x, y;  // y rises with the imaginary part.
  std::vector<double> id;    // Each point's index in the results.

  // Adds one of another patch's points.
  void add(const Patch& from, size_t point) {
    x.push_back(from.x[point]), y.push_back(from.y[point]), id.push_back(from.id[point]);
  }
  // The same disc with no points.
  Patch emptied() const { return {.center = center, .radius = radius, .x = {}, .y = {}, .id = {}}; }
};

// Points to iterate: the anchor + center + step (x + i y). A point's result depends on the batch's centre, step and
// radius and on its patch's disc, but on no other point, and not on the dwell if it escapes within it.
struct Batch {
  ComplexExp center, step;
  double radius = 0;  // In steps; the patches' discs lie within it.
  std::vector<const Patch*> patches;
  int64_t dwell = 0;
  // Under a skew, the spacing of the points along x (skewed.h). An error that is relative to the size of an offset
  // counts this many times as much.
  double aspect = 1;
  bool on_processor = false;  // Whatever the device, for results that must follow from the scene alone.
};

// Where a batch's results go, by the points' ids. The counts are the same whatever channels are asked for.
struct Results {
  static constexpr double kSteepest = 1e12;  // The bound on each part of a gradient.

  // Smooth counts. Infinite for a point that is proven to be inside, and NaN for one that only ran out of dwell.
  std::span<double> counts;
  Channels channels{};
  // Room for kChannelPlanes planes, each as long as `counts`, unless there are no channels. A channel is written only
  // for the points where it has a meaning.
  std::span<float> planes{};

  float* plane(size_t number) const { return planes.data() + number * counts.size(); }
  float* plane(Channel channel, int component = 0) const { return plane(plane_number(channel, component)); }
};

}  // namespace plunge
