#pragma once

#include <atomic>
#include <memory>
#include <shared_mutex>
#include <vector>

#include "core/base/task.h"
#include "iterate/fractal/formula.h"
#include "iterate/orbit/orbit_outlook.h"
#include "iterate/orbit/orbit_storage.h"

namespace plunge {

class OrbitBuilder;
class ReferenceOrbit;

// The reference orbits that a batch is perturbed about. They do not grow while this exists.
struct Orbits {
  const ReferenceOrbit* entry = nullptr;  // Where points begin: the first of the others, except in Julia sets.
  // Where they are rebased to, by the phase of their next step. Each starts at zero, with the line of that phase.
  std::vector<const ReferenceOrbit*> critical{};
  std::shared_lock<std::shared_mutex> lock{};
};

// Computes the reference orbits of one anchor as far as batches need them, and lends them out. Safe across threads.
class OrbitProvider {
 public:
  // Adds the CPU time that the orbits take to `seconds`.
  OrbitProvider(const Formula& formula, const Point& anchor, FloatExp deepest, const OrbitStorage& storage,
                std::atomic<double>& seconds);
  ~OrbitProvider();

  // Orbits that serve this dwell. A thread must give back those that it holds before it asks again.
  Orbits borrow(int64_t dwell, const Task& task);
  // That of an orbit which is still growing, if there is one.
  OrbitOutlook outlook();
  // The fewest iterations after which a point can meet OrbitBuilder::first_hazard(). It is more than `dwell` if none
  // can within that, and the largest number only if none ever can.
  int64_t first_hazard(int64_t dwell, const Task& task);

 private:
  bool covers(int64_t dwell) const;
  void extend(int64_t dwell, const Task& task);

  Formula formula_;
  Point anchor_;
  FloatExp deepest_;
  OrbitStorage storage_;
  std::atomic<double>& seconds_;
  std::shared_mutex mutex_;
  std::vector<std::unique_ptr<OrbitBuilder>> builders_;  // By phase, and then a Julia set's entry orbit.
};

}  // namespace plunge
