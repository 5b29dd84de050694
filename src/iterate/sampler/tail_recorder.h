#pragma once

#include <vector>

#include "iterate/sampler/batch_context.h"
#include "iterate/sampler/tail.h"

namespace plunge {

// Watches a sweep, and then writes the channels that depend on how orbits end. It only reads the points, so their
// counts are the same with it and without.
//
// It keeps each point's z at its last few checkpoints, as waypoints. A run between checkpoints grows errors by 2^24 at
// most, so plain doubles can replay the steps from one waypoint to the next, at any depth and with no reference orbit.
class TailRecorder {
 public:
  static constexpr Channels kChannels = kTailChannels | Channels{Channel::kEscapeAngle};
  // In a second pass, iteration counts are shifted so that every point escapes at this one.
  static constexpr double kAlignedEscape = 0x1p50;

  struct Escape {
    std::complex<double> z, c;
    double step = 0;
  };

  // Forgets the last batch, and keeps its allocations.
  void begin(const Formula& formula, const BatchContext& context, const Results& results);
  bool wants_waypoints() const { return wants_tails_; }
  // Call before each move, and after the finish kernel.
  void note_waypoints(const PointArray& points, const Checkpoint& checkpoint);
  void note_escapes(const PointArray& finished);

  // Writes the channels of a patch's points. Returns those that need a second pass, because the series or a BLA passed
  // over a part of their tail.
  Patch write(const Patch& patch);
  void begin_second_pass() { ++pass_, may_overwrite_ = false; }
  // Shifts the iteration counts of points that were seeded for the second pass.
  void align(PointArray& points) const;
  void write_second_pass(const Patch& patch);

  // In place of all that, for a device that records whole tails. `earlier` has z from the step before the escape back,
  // with NaN where it is not known. Channels are complete after flush().
  void begin_with_whole_tails(const Formula& formula, const BatchContext& context, const Results& results);
  void write_whole_tail(size_t id, const Escape& escape, std::span<const std::complex<double>, kTailSteps - 1> earlier);
  void flush();

  // What it has noted so far, for a sweep that resumes.
  void save(ByteWriter& writer) const;
  void restore(ByteReader& reader);

 private:
  // A point keeps one waypoint in each span of this many steps.
  static constexpr int64_t kSpan = 8;
  static constexpr int64_t kSlots = TailBlock::kRows / kSpan + 1;

  struct Waypoint {
    double re = 0, im = 0;
    uint32_t step = 0;  // Its low bits.
    uint32_t pass = 0;  // Waypoints of other passes are stale, which saves clearing them.
  };

  // A tile has a power of two of points, and so a point's slots would otherwise share one set of the processor's cache.
  size_t slot_stride() const { return escapes_.size() + 24; }
  Waypoint& waypoint(size_t id, uint64_t span) { return waypoints_[span % kSlots * slot_stride() + id]; }
  void overwrite_waypoints(const PointArray& points, int64_t index, double re, double im);
  bool lay_out(size_t id, int64_t last_step);
  TailBlock& block_of(size_t id) { return blocks_[context_->phase_at(0, static_cast<int64_t>(escapes_[id].step))]; }
  double last_age(size_t id) const;
  void add_to_block(size_t id);
  void flush(TailBlock& block);

  const BatchContext* context_ = nullptr;
  Results results_;
  bool wants_tails_ = false, may_overwrite_ = false;
  double count_lag_ = 0, first_term_ = 0;
  uint32_t pass_ = 0;
  std::vector<Waypoint> waypoints_;
  std::vector<Escape> escapes_;    // By id.
  std::vector<TailBlock> blocks_;  // By phase.
};

}  // namespace plunge
