#pragma once

#include <memory>

#include "base/task.h"
#include "fractal/cycles.h"
#include "fractal/kernels.h"

namespace plunge {

// All that iterating one batch needs.
struct Course {
  Setting setting;
  Kernels kernels;
  const Trail* entry;       // Where points begin.
  const Trail* critical;    // Where they are rebased to; the same trail but in Julia sets.
  Wide reach;               // The largest |dc| of the batch.
  Wide narrowest;           // Smaller offsets need wide exponents. Zero if dc keeps them all large enough.
  double period_tolerance;  // An orbit that repeats to within this share of |z| is inside the set.
  bool is_holomorphic = false;

  bool allows(const Skip& skip) const { return reach < skip.reach; }
};

// A place on a course.
struct Position {
  const Trail* trail;
  size_t stop = 0;
  double start = 0;  // The iteration count less the index on the trail.

  double iterations() const { return start + static_cast<double>(trail->stops[stop].index); }
};

// Iterates points to their end, in laps. A lap sweeps along the trail once: at each stop the lanes split by the longest
// skip that they may take, and they merge again wherever they meet. Rebased lanes wait for the next lap, in which they
// share the trail's index though not their iteration counts. So vectors stay full, and never gather.
class Sweep {
 public:
  // Forgets the last batch, and keeps its allocations.
  void begin(const Course& course, const Results& results);
  // Empty lanes for add().
  std::unique_ptr<Lanes> blank(bool wide);
  void add(std::unique_ptr<Lanes> lanes, const Position& position);
  // Returns the work done, in steps of one narrow lane.
  double run(const Task& task);

 private:
  struct Party {
    size_t stop;
    std::unique_ptr<Lanes> lanes;
  };
  using Parties = std::vector<Party>;  // By falling stop.

  void park(Parties& parties, size_t stop, std::unique_ptr<Lanes> lanes);
  void recycle(std::unique_ptr<Lanes> lanes) { spare_.push_back(std::move(lanes)); }
  void lap(const Trail& trail, const Task& task);
  void leave_stop(const Trail& trail, size_t stop, std::unique_ptr<Lanes> lanes);
  void change_width(size_t stop, Lanes& lanes, Extent& extent);
  std::unique_ptr<Lanes> split_below(Lanes& lanes, double key);
  void move(const Move& move, std::unique_ptr<Lanes> lanes);
  void handle_events(const Move& move, Lanes& lanes);
  void send_off(size_t first, const Stop& stop);
  void drop_periodic(Lanes& lanes, uint64_t check);

  const Course* course_ = nullptr;
  Results results_;
  Parties current_, next_;
  Lanes escaping_;
  std::vector<Landmark> remembered_;       // By point: z at the start of an earlier lap.
  std::vector<Convergence> convergences_;  // By point.
  std::vector<std::unique_ptr<Lanes>> spare_;
  std::vector<Event> events_;
  std::vector<uint32_t> chosen_;
  std::vector<const Skip*> candidates_;
  double work_ = 0;
};

}  // namespace plunge
