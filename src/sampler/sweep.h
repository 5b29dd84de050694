#pragma once

#include <memory>

#include "base/task.h"
#include "sampler/cycles.h"
#include "sampler/series_approximation.h"
#include "sampler/tail_recorder.h"

namespace plunge {

// Iterates points to their end, in laps. A lap sweeps along the reference orbit once: at each checkpoint the points
// split by the longest BLA that they may take, and they merge again wherever they meet. Rebased points wait for the
// next lap, in which they share the orbit's index though not their iteration counts. So vectors stay full, and never
// gather.
class Sweep {
 public:
  // Forgets the last batch, and keeps its allocations. The recorder may be null.
  void begin(const BatchContext& context, const Results& results, TailRecorder* recorder);
  // The points of a patch where the series leaves them, in the patch's order, for add().
  std::unique_ptr<PointArray> seed(const Patch& patch, const SeriesStart& start);
  void add(std::unique_ptr<PointArray> points, const Position& position);
  // Returns the work done, in steps of one point in doubles.
  double run(const Task& task);

 private:
  struct PointGroup {
    size_t checkpoint;
    std::unique_ptr<PointArray> points;
  };
  using PointGroups = std::vector<PointGroup>;  // By falling checkpoint.

  void enqueue(PointGroups& groups, size_t checkpoint, std::unique_ptr<PointArray> points);
  std::unique_ptr<PointArray> empty_array(bool is_floatexp);
  void recycle(std::unique_ptr<PointArray> points) { spare_.push_back(std::move(points)); }
  void lap(OrbitReader& orbit, const Task& task);
  void leave_checkpoint(OrbitReader& orbit, size_t checkpoint, std::unique_ptr<PointArray> points);
  void convert_numbers(size_t checkpoint, PointArray& points, Extent& extent);
  std::unique_ptr<PointArray> split_below(PointArray& points, double key);
  void hold_back(PointArray& skipping, int64_t target, PointArray& rest) const;
  void move(const Move& move, std::unique_ptr<PointArray> points);
  void handle_events(const Move& move, PointArray& points);
  void detach_escaping(size_t first, const Checkpoint& checkpoint);
  void finish_escaping();
  void drop_periodic(PointArray& points, uint64_t check);

  const BatchContext* context_ = nullptr;
  Results results_;
  TailRecorder* recorder_ = nullptr;
  PointGroups current_, next_;
  PointArray escaping_;
  std::vector<SavedOffset> saved_;         // By point: z at the start of an earlier lap.
  std::vector<Convergence> convergences_;  // By point.
  std::vector<std::unique_ptr<PointArray>> spare_;
  std::vector<Event> events_;
  std::vector<uint32_t> chosen_;
  std::vector<const Bla*> candidates_;
  double work_ = 0;
};

}  // namespace plunge
