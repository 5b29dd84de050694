#pragma once

#include <memory>

#include "core/base/task.h"
#include "iterate/sampler/cycles.h"
#include "iterate/sampler/series_approximation.h"
#include "iterate/sampler/tail_recorder.h"

namespace plunge {

// Iterates points to their end, in laps. A lap sweeps along the reference orbit once: at each checkpoint the points
// split by the longest BLA that they may take, and they merge again wherever they meet. Rebased points wait for the
// next lap, in which they share the orbit's index though not their iteration counts. So vectors stay full, and never
// gather. A hybrid has an orbit for each phase, and a lap sweeps along them in turn.
class Sweep {
 public:
  // Forgets the last batch, and keeps its allocations. The recorder may be null.
  void begin(const BatchContext& context, const Results& results, TailRecorder* recorder);
  // The points of a patch where the series leaves them, in the patch's order, for add().
  std::unique_ptr<PointArray> seed(const Patch& patch, const SeriesStart& start);
  void add(std::unique_ptr<PointArray> points, const Position& position);
  // Iterates until all points have their results, and then returns true, or until work() has reached `work`. If it
  // pauses so or is stopped, it can be called again.
  bool run_until(double work, const Task& task);
  // In steps of one point in doubles.
  double work() const { return work_; }

  // All that is needed to carry on with the points of these patches.
  std::string to_record(std::span<const Patch* const> patches);
  // Carries on from a record of the same batch, unless that has got less far or does not fit the reference orbit.
  void resume(std::string_view record, std::span<const Patch* const> patches);

 private:
  struct Place {
    size_t phase;  // Of the orbit.
    size_t checkpoint;
    auto operator<=>(const Place&) const = default;
  };
  struct PointGroup {
    Place place;
    std::unique_ptr<PointArray> points;
  };
  using PointGroups = std::vector<PointGroup>;  // By falling place.

  void enqueue(PointGroups& groups, Place place, std::unique_ptr<PointArray> points);
  std::unique_ptr<PointArray> empty_array(bool is_floatexp);
  void recycle(std::unique_ptr<PointArray> points) { spare_.push_back(std::move(points)); }
  void begin_lap();
  void leave_checkpoint(OrbitReader& orbit, size_t checkpoint, std::unique_ptr<PointArray> points);
  std::unique_ptr<PointArray> take_blas(OrbitReader& orbit, size_t checkpoint, const Extent& extent,
                                        std::unique_ptr<PointArray> points);
  void convert_numbers(Place place, PointArray& points, Extent& extent);
  std::unique_ptr<PointArray> split_below(PointArray& points, double key);
  void hold_back(PointArray& skipping, int64_t target, PointArray& rest) const;
  size_t advance(const Move& move, PointArray& points);
  void arrive(const Move& move, std::unique_ptr<PointArray> points);
  void handle_events(const Move& move, PointArray& points);
  void detach_escaping(size_t phase, size_t first, const Checkpoint& checkpoint);
  void finish_escaping(size_t phase);
  void finish_all_escaping();
  void drop_periodic(const PointGroup& group, uint64_t check);
  void drop_proven(const Task& task);
  void write_groups(const PointGroups& groups, uint64_t lap, ByteWriter& writer) const;
  bool read_groups(ByteReader& reader, uint64_t lap, PointGroups& groups);
  OrbitReader& orbit_of(uint64_t lap, size_t phase) const {
    return lap == 0 && phase == 0 ? *context_->entry : context_->critical[phase];
  }
  Place rebased_by(const Move& move) const { return {context_->phase_at(move.orbit_phase, move.to.index), 0}; }
  template <class Visit>
  void for_each_state(std::span<const Patch* const> patches, const Visit& visit);

  const BatchContext* context_ = nullptr;
  Results results_;
  TailRecorder* recorder_ = nullptr;
  PointGroups current_, next_;
  std::vector<PointArray> escaping_;       // By the phase of their next step.
  std::vector<SavedOffset> saved_;         // By point: z at the start of an earlier lap.
  std::vector<Convergence> convergences_;  // By point.
  std::vector<std::unique_ptr<PointArray>> spare_;
  std::vector<Event> events_;
  PointSet chosen_;
  std::vector<const Bla*> candidates_;
  uint64_t laps_ = 0;  // How many are over.
  double work_ = 0, next_proof_ = 0;
};

}  // namespace plunge
