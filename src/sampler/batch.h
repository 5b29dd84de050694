#pragma once

#include <complex>
#include <span>
#include <vector>

#include "numeric/floatexp.h"

namespace plunge {

// Neighbouring points, in steps from their batch's centre, and a disc that holds them.
struct Patch {
  std::complex<double> center;
  double radius = 0;
  std::vector<double> x, y;  // y rises with the imaginary part.
  std::vector<double> id;    // Each point's index in the results.
};

// Points to iterate: the anchor + center + step (x + i y). A point's result depends on the batch's centre, step and
// radius and on its patch's disc, but on no other point, and not on the dwell if it escapes within it.
struct Batch {
  ComplexExp center, step;
  double radius = 0;  // In steps; the patches' discs lie within it.
  std::vector<const Patch*> patches;
  int64_t dwell = 0;
};

struct Results {
  static constexpr double kSteepest = 1e12;

  // Smooth counts. Infinite for a point that is proven to be inside, and NaN for one that only ran out of dwell.
  std::span<double> counts;
  // If not empty, the gradient of log log |z| per step: it points away from the set, and its length is about one over
  // the distance to it.
  std::span<std::complex<float>> gradients{};
};

}  // namespace plunge
