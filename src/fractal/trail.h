#pragma once

#include <complex>
#include <vector>

#include "fractal/linear_map.h"

namespace plunge {

// Jumps from a stop of the trail to a later one: one exact step, then d <- a d + b dc for all the rest.
struct Skip {
  LinearMap a, b;
  Wide radius;  // Holds while the offset at the first stop is smaller than this,
  Wide reach;   // and dc is smaller than this.
  int32_t target = 0;
  int32_t longer = -1;  // The next longer skip from the same stop; its bounds are no wider.
};

// An index of the orbit at which points are examined. Between stops they are iterated blind.
struct Stop {
  int64_t index = 0;
  WideComplex z{};  // Close passes, which can underflow a double, are always stops.
  int32_t shortest_skip = -1;
};

// A reference orbit as the kernels read it.
struct Trail {
  std::vector<std::complex<double>> z;
  std::vector<Stop> stops;
  std::vector<Skip> skips;
  bool complete = false;  // Points that reach the last stop start again from the critical point.

  bool ends_at(size_t stop) const { return complete && stop + 1 == stops.size(); }
};

}  // namespace plunge
