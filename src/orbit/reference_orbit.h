#pragma once

#include <complex>
#include <vector>

#include "fractal/linear_map.h"

namespace plunge {

// Jumps from a stop of the orbit to a later one: one exact step, then d <- a d + b dc for all the rest.
struct Bla {
  LinearMap a, b;
  FloatExp radius;  // Holds while the offset at the first stop is smaller than this,
  FloatExp reach;   // and dc is smaller than this.
  int32_t target = 0;
  int32_t longer = -1;  // The next longer skip from the same stop; its bounds are no wider.
};

// An index of the orbit at which points are examined. Between checkpoints they are iterated blind.
struct Checkpoint {
  int64_t index = 0;
  ComplexExp z{};  // Close passes, which can underflow a double, are always checkpoints.
  int32_t shortest_bla = -1;
};

// A reference orbit as the kernels read it.
struct ReferenceOrbit {
  std::vector<std::complex<double>> z;
  std::vector<Checkpoint> checkpoints;
  std::vector<Bla> blas;
  bool complete = false;  // Points that reach the last stop start again from the critical point.

  bool ends_at(size_t stop) const { return complete && stop + 1 == checkpoints.size(); }
};

}  // namespace plunge
