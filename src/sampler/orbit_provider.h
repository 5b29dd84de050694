#pragma once

#include <atomic>
#include <memory>
#include <shared_mutex>

#include "base/task.h"
#include "fractal/formula.h"
#include "orbit/orbit_outlook.h"
#include "orbit/orbit_storage.h"

namespace plunge {

class OrbitBuilder;
class ReferenceOrbit;

// The reference orbits that a batch is perturbed about. They do not grow while this exists.
struct Orbits {
  const ReferenceOrbit* entry = nullptr;     // Where points begin.
  const ReferenceOrbit* critical = nullptr;  // Where they are rebased to; the same orbit except in Julia sets.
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

 private:
  bool covers(int64_t dwell) const;
  void extend(int64_t dwell, const Task& task);

  Formula formula_;
  Point anchor_;
  FloatExp deepest_;
  OrbitStorage storage_;
  std::atomic<double>& seconds_;
  std::shared_mutex mutex_;
  std::unique_ptr<OrbitBuilder> critical_, entry_;
};

}  // namespace plunge
