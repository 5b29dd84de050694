#pragma once

#include <memory>

#include "base/task.h"
#include "sampler/cycles.h"
#include "sampler/kernels.h"

namespace plunge {

// All that iterating one batch needs.
struct BatchContext {
  Setting setting;
  Kernels kernels;
  const ReferenceOrbit* entry;     // Where points begin.
  const ReferenceOrbit* critical;  // Where they are rebased to; the same orbit but in Julia sets.
  FloatExp reach;                  // The largest |dc| of the batch.
  FloatExp narrowest;              // Smaller offsets need wide exponents. Zero if dc keeps them all large enough.
  double period_tolerance;         // An orbit that repeats to within this share of |z| is inside the set.
  bool is_holomorphic = false;

  bool allows(const Bla& skip) const { return reach < skip.reach; }
};

// A place on a context.
struct Position {
  const ReferenceOrbit* orbit;
  size_t stop = 0;
  double start = 0;  // The iteration count less the index on the orbit.

  double iterations() const { return start + static_cast<double>(orbit->checkpoints[stop].index); }
};

// Iterates points to their end, in laps. A lap sweeps along the orbit once: at each stop the lanes split by the longest
// skip that they may take, and they merge again wherever they meet. Rebased lanes wait for the next lap, in which they
// share the orbit's index though not their iteration counts. So vectors stay full, and never gather.
class Sweep {
 public:
  // Forgets the last batch, and keeps its allocations.
  void begin(const BatchContext& context, const Results& results);
  // Empty lanes for add().
  std::unique_ptr<PointArray> blank(bool wide);
  void add(std::unique_ptr<PointArray> lanes, const Position& position);
  // Returns the work done, in steps of one narrow lane.
  double run(const Task& task);

 private:
  struct PointGroup {
    size_t stop;
    std::unique_ptr<PointArray> lanes;
  };
  using PointGroups = std::vector<PointGroup>;  // By falling stop.

  void park(PointGroups& groups, size_t stop, std::unique_ptr<PointArray> lanes);
  void recycle(std::unique_ptr<PointArray> lanes) { spare_.push_back(std::move(lanes)); }
  void lap(const ReferenceOrbit& orbit, const Task& task);
  void leave_checkpoint(const ReferenceOrbit& orbit, size_t stop, std::unique_ptr<PointArray> lanes);
  void change_width(size_t stop, PointArray& lanes, Extent& extent);
  std::unique_ptr<PointArray> split_below(PointArray& lanes, double key);
  void move(const Move& move, std::unique_ptr<PointArray> lanes);
  void handle_events(const Move& move, PointArray& lanes);
  void send_off(size_t first, const Checkpoint& stop);
  void drop_periodic(PointArray& lanes, uint64_t check);

  const BatchContext* context_ = nullptr;
  Results results_;
  PointGroups current_, next_;
  PointArray escaping_;
  std::vector<SavedOffset> remembered_;    // By point: z at the start of an earlier lap.
  std::vector<Convergence> convergences_;  // By point.
  std::vector<std::unique_ptr<PointArray>> spare_;
  std::vector<Event> events_;
  std::vector<uint32_t> chosen_;
  std::vector<const Bla*> candidates_;
  double work_ = 0;
};

}  // namespace plunge
