#pragma once

#include <chrono>

#include "core/storage/blob_store.h"
#include "iterate/sampler/samplers.h"
#include "picture/density/problem.h"

namespace plunge {

// For each of a problem's dwells, and each pixel by rows: the number of orbit points z2, z3 ... in a unit of area,
// when there is one parameter to a unit of area. It depends on neither the pixels' size nor the work, but for noise.
using Densities = std::vector<std::vector<float>>;

struct Effort {
  double work = 0;
  // Heavy hits are spread over up to 2^blur pixels each way; the window's sides must be multiples of that.
  int blur = 0;
  bool trim = false;  // Cut down hits that would show even so. Nothing else biases the result.
};

// What a measurement leaves behind. It changes no result.
struct DensityStorage {
  BlobStore* store = nullptr;  // Where sums are kept and looked for.
  std::chrono::seconds every{30};
  bool quick_too = false;            // Also keep finished sums that took less than that.
  Samplers::Meter* meter = nullptr;  // Counts the orbits followed as samples, and their time.
};

// On the threads of the caller's TBB arena. The result depends only on the problem and the effort.
Densities measure_density(const DensityProblem& problem, const Effort& effort, const DensityStorage& storage,
                          const Task& task);

}  // namespace plunge
