#pragma once

#include "picture/density/importance_map.h"
#include "picture/density/problem.h"

namespace plunge {

// What a pilot run of trial samples tells about where to sample.
struct Pilot {
  ImportanceMap map;
  // For each tier: the weight of all its hits, and how many hits one unit of work gives.
  std::vector<double> masses{}, hit_rates{};
  int64_t orbits = 0;  // Followed to learn this,
  double seconds = 0;  // in so many thread-seconds.
};

// Finds the parameters whose orbits reach the window, for a picture that will get `work`. It starts with a window
// as wide as the set, which every orbit reaches, and halves that each round, so a deep view is never lost.
Pilot run_pilot(const DensityProblem& problem, double work, const Task& task);

}  // namespace plunge
