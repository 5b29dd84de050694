#include "iterate/sampler/sweep.h"

#include <ranges>
#include <utility>

#include "iterate/sampler/interior_proof.h"

namespace plunge {
namespace {

constexpr int kLapsBetweenPeriodChecks = 4;
// What each thing costs, in steps of one point in doubles.
constexpr double kMoveWork = 400, kFloatExpWork = 14, kCopyWork = 60, kEscapeWork = 180;
// Points that are seldom rebased are seldom inside, and so are put to the proof only after more work.
constexpr double kFirstProof = 0x1p20, kFirstProofInEarlyLaps = 0x1p24;
constexpr uint64_t kEarlyLaps = 8;
// In steps. Iterating displaces a point by less than this, so it could not have made a proven point escape.
constexpr double kProofMargin = 0x1p-8;
constexpr int64_t kStepsPerTest = 3;
// A step of fewer points than this takes no less time, as each must wait for the one before.
constexpr double kLeastStepWork = 16;

}  // namespace

void Sweep::begin(const BatchContext& context, const Results& results, TailRecorder* recorder) {
  context_ = &context;
  recorder_ = recorder;
  results_ = results;
  current_.clear();
  next_.clear();
  escaping_.resize(context.setup.formula->phases());
  for (PointArray& points : escaping_) points.reset(false, context.setup.tangents);
  saved_.resize(results.counts.size());
  convergences_.resize(results.counts.size());
  laps_ = 0;
  work_ = 0;
  next_proof_ = context.varies_holomorphically ? kFirstProof : HUGE_VAL;
}

std::unique_ptr<PointArray> Sweep::empty_array(bool is_floatexp) {
  if (spare_.empty()) recycle(std::make_unique<PointArray>());
  std::unique_ptr<PointArray> points = std::move(spare_.back());
  spare_.pop_back();
  points->reset(is_floatexp, context_->setup.tangents);
  return points;
}

std::unique_ptr<PointArray> Sweep::seed(const Patch& patch, const SeriesStart& start) {
  std::unique_ptr<PointArray> points = empty_array(needs_floatexp(*context_, start.series));
  context_->kernels.seed(context_->setup, patch, context_->origin, start.series, start.position.start, *points);
  return points;
}

void Sweep::add(std::unique_ptr<PointArray> points, const Position& position) {
  if (position.iterations() >= context_->setup.dwell) {
    for (size_t point = 0; point < points->size(); ++point) results_.counts[points->id(point)] = NAN;
    return recycle(std::move(points));
  }
  enqueue(position.orbit == context_->entry ? current_ : next_, {position.orbit->phase(), position.checkpoint},
          std::move(points));
}

bool Sweep::run_until(double work, const Task& task) {
  while (!current_.empty() || !next_.empty()) {
    task.check();
    if (work_ >= work) return false;
    if (work_ >= next_proof_ && (laps_ >= kEarlyLaps || work_ >= kFirstProofInEarlyLaps)) drop_proven(task);
    if (current_.empty()) begin_lap();
    PointGroup group = std::move(current_.back());
    current_.pop_back();
    if (group.points->empty()) {
      recycle(std::move(group.points));
    } else {
      leave_checkpoint(orbit_of(laps_, group.place.phase), group.place.checkpoint, std::move(group.points));
    }
  }
  finish_all_escaping();
  return true;
}

void Sweep::begin_lap() {
  std::swap(current_, next_);
  // Brent's method: compare with one earlier value, which is renewed at ever longer intervals. The first lap may hold
  // points that start midway, so the checks begin after it.
  const uint64_t period = context_->setup.plain ? 1 : kLapsBetweenPeriodChecks;
  ++laps_;
  if (laps_ % period != 0 || laps_ == 1) return;
  const uint64_t check = laps_ / period - (period == 1 ? 1 : 0);
  for (const PointGroup& group : current_) drop_periodic(group, check);
}

void Sweep::enqueue(PointGroups& groups, Place place, std::unique_ptr<PointArray> points) {
  if (points->empty()) return recycle(std::move(points));
  auto next = groups.end();
  for (; next != groups.begin() && next[-1].place <= place; --next) {
    if (next[-1].place == place && next[-1].points->is_floatexp() == points->is_floatexp()) {
      next[-1].points->absorb(*points);
      return recycle(std::move(points));
    }
  }
  groups.insert(next, {place, std::move(points)});
}

void Sweep::leave_checkpoint(OrbitReader& orbit, size_t checkpoint, std::unique_ptr<PointArray> points) {
  const bool may_be_floatexp = context_->setup.floatexp_below > 0;
  if (may_be_floatexp || (!context_->setup.plain && orbit.long_bla_radius(checkpoint) > 0)) {
    Extent extent = context_->kernels.extent(*points);
    if (may_be_floatexp) convert_numbers({orbit.phase(), checkpoint}, *points, extent);
    if (points->is_floatexp() || extent.least < orbit.long_bla_radius(checkpoint))
      points = take_blas(orbit, checkpoint, extent, std::move(points));
    if (!points) return;
  }
  if (points->empty()) return recycle(std::move(points));
  // The points go on for as long as nothing happens to them, but no further than the next group, which they join.
  const bool notes_each_run = points->is_floatexp() || (recorder_ != nullptr && recorder_->wants_waypoints());
  const bool is_last = current_.empty() || current_.back().place.phase != orbit.phase();
  const size_t free_runs = is_last ? SIZE_MAX : std::max<size_t>(1, current_.back().place.checkpoint - checkpoint);
  const Move way = orbit.step_from(checkpoint, notes_each_run ? 1 : free_runs);
  const size_t runs = advance(way, *points);
  arrive(orbit.step_from(checkpoint + runs - 1), std::move(points));
}

// Sends each point on by the longest BLA that it may take. Returns those that are left, or null if all went as one.
std::unique_ptr<PointArray> Sweep::take_blas(OrbitReader& orbit, size_t checkpoint, const Extent& extent,
                                             std::unique_ptr<PointArray> points) {
  const auto holds_below = [&](double key) {
    return [&, key](const Bla& bla) { return key < points->size_key(bla.radius) && context_->allows(bla); };
  };
  orbit.list_blas(checkpoint, holds_below(extent.least), holds_below(extent.greatest), candidates_);
  const bool is_limited = context_->last_skipped < HUGE_VAL;
  for (const Bla* bla : std::views::reverse(candidates_)) {
    const Move jump = orbit.skip_from(checkpoint, *bla);
    if (!points || (!points->is_floatexp() && jump.steps() < kLongBla)) break;
    const double key = points->size_key(bla->radius);
    std::unique_ptr<PointArray> skipping =
        extent.greatest < key && !is_limited ? std::exchange(points, nullptr) : split_below(*points, key);
    if (is_limited) hold_back(*skipping, jump.to.index, *points);
    if (skipping->empty()) {
      recycle(std::move(skipping));
      continue;
    }
    advance(jump, *skipping);
    arrive(jump, std::move(skipping));
  }
  return points;
}

// Points on the wrong side of `floatexp_below` are converted, and leave this checkpoint with the next group.
void Sweep::convert_numbers(Place place, PointArray& points, Extent& extent) {
  const double key = points.size_key(context_->setup.floatexp_below);
  if (points.is_floatexp() ? extent.greatest < key : extent.least >= key) return;
  std::unique_ptr<PointArray> converted = empty_array(!points.is_floatexp());
  context_->kernels.select(points, key, chosen_);
  if (points.is_floatexp()) chosen_.invert(points.size());
  points.move_to(*converted, chosen_);
  work_ += 2 * kCopyWork * static_cast<double>(converted->size());
  enqueue(current_, place, std::move(converted));
  if (!points.empty()) extent = context_->kernels.extent(points);
}

// Copies whichever part is the smaller.
std::unique_ptr<PointArray> Sweep::split_below(PointArray& points, double key) {
  std::unique_ptr<PointArray> taken = empty_array(points.is_floatexp());
  context_->kernels.select(points, key, chosen_);
  const bool most = chosen_.size > points.size() / 2;
  if (most) chosen_.invert(points.size());
  if (chosen_.size > 0) points.move_to(*taken, chosen_);
  work_ += kCopyWork * static_cast<double>(taken->size());
  if (most) std::swap(*taken, points);
  return taken;
}

// Gives back to `rest` the points that a BLA to this index would take too far.
void Sweep::hold_back(PointArray& skipping, int64_t target, PointArray& rest) const {
  for (size_t point = skipping.size(); point-- > 0;) {
    if (*skipping.at(point, PointArray::kStart) + static_cast<double>(target) <= context_->last_skipped) continue;
    rest.push(skipping, point);
    skipping.remove(point);
  }
}

// Returns how many runs were made, and leaves their events for arrive().
size_t Sweep::advance(const Move& move, PointArray& points) {
  if (recorder_ != nullptr) recorder_->note_waypoints(points, move.from);
  events_.clear();
  const size_t runs = context_->kernels.advance(context_->setup, move, points, events_);
  const int64_t steps = move.bla != nullptr ? 2 : move.checkpoints()[runs].index - move.from.index;
  const auto size = static_cast<double>(points.size());
  const double step_work = points.is_floatexp() ? kFloatExpWork * size : std::max(size, kLeastStepWork);
  work_ += kMoveWork + step_work * static_cast<double>(steps + kStepsPerTest * static_cast<int64_t>(runs));
  return runs;
}

// `move` is the BLA, or the last of the runs.
void Sweep::arrive(const Move& move, std::unique_ptr<PointArray> points) {
  if (!events_.empty()) handle_events(move, *points);
  if (move.ends_orbit) return enqueue(next_, rebased_by(move), std::move(points));
  enqueue(current_, {move.orbit_phase, move.to_id}, std::move(points));
}

void Sweep::handle_events(const Move& move, PointArray& points) {
  // If no point carries on, the rebased ones need not be moved.
  const bool all_leave = events_.size() == points.size();
  std::unique_ptr<PointArray> rebased = empty_array(points.is_floatexp());
  const size_t phase = context_->phase_at(move.orbit_phase, move.from.index);
  PointArray& escaping = escaping_[phase];
  const size_t first_escaping = escaping.size();
  for (const Event& event : std::views::reverse(events_)) {
    if (event.kind == Event::kRebased) {
      if (all_leave) continue;
      rebased->push(points, event.point);
      work_ += kCopyWork;
    } else if (event.kind == Event::kEscaped) {
      points.is_floatexp() ? escaping.push_converted(points, event.point) : escaping.push(points, event.point);
    } else {
      results_.counts[points.id(event.point)] = NAN;
    }
    points.remove(event.point);
  }
  detach_escaping(phase, first_escaping, move.from);
  if (all_leave) std::swap(*rebased, points);
  enqueue(next_, rebased_by(move), std::move(rebased));
}

// Takes the escaping points from `first` on off the orbit: d becomes z, and the start becomes the iteration count.
void Sweep::detach_escaping(size_t phase, size_t first, const Checkpoint& checkpoint) {
  PointArray& escaping = escaping_[phase];
  const std::complex<double> z(checkpoint.z.re.to_double(), checkpoint.z.im.to_double());
  const auto index = static_cast<double>(checkpoint.index);
  for (size_t point = first; point < escaping.size(); ++point) {
    double* fields = escaping.at(point);
    fields[PointArray::kValues * PointArray::kBlock] += z.real();
    fields[(PointArray::kValues + 1) * PointArray::kBlock] += z.imag();
    fields[PointArray::kStart * PointArray::kBlock] += index;
  }
  work_ += kEscapeWork * static_cast<double>(escaping.size() - first);
  // Finished while they are still in the first-level cache.
  constexpr size_t kEnoughToFinish = 128;
  if (escaping.size() >= kEnoughToFinish) finish_escaping(phase);
}

void Sweep::finish_escaping(size_t phase) {
  PointArray& escaping = escaping_[phase];
  context_->kernels.finish(context_->setup, phase, escaping, results_);
  if (recorder_ != nullptr && !results_.channels.empty()) recorder_->note_escapes(escaping);
  escaping.resize(0);
}

void Sweep::finish_all_escaping() {
  for (size_t phase = 0; phase < escaping_.size(); ++phase) finish_escaping(phase);
}

void Sweep::drop_periodic(const PointGroup& group, uint64_t check) {
  PointArray& points = *group.points;
  const bool may_converge = context_->is_holomorphic && check >= Convergence::kFirstCheck;
  const bool renews_mark = std::has_single_bit(check);
  for (size_t point = points.size(); point-- > 0;) {
    const size_t id = points.id(point);
    const SavedOffset now = SavedOffset::of(points, point, group.place.phase);
    const SavedOffset& mark = saved_[id];
    if ((check > 1 && now.repeats(mark, context_->period_tolerance)) ||
        (may_converge && convergences_[id].is_proven_by(check, mark, now, mark.distance_to(now)))) {
      results_.counts[id] = HUGE_VAL;
      points.remove(point);
    } else if (renews_mark) {
      saved_[id] = now;
    }
  }
}

void Sweep::drop_proven(const Task& task) {
  std::vector<std::complex<double>> dcs;
  for (const PointGroups* groups : {&current_, &next_}) {
    for (const PointGroup& group : *groups)
      for (size_t point = group.points->size(); point-- > 0;) dcs.push_back(group.points->dc(point));
  }
  const InteriorProof proof = prove_inside(*context_, dcs, kProofMargin, work_, task);
  auto inside = proof.inside.begin();
  for (const PointGroups* groups : {&current_, &next_}) {
    for (const PointGroup& group : *groups) {
      for (size_t point = group.points->size(); point-- > 0;) {
        if (!*inside++) continue;
        results_.counts[group.points->id(point)] = HUGE_VAL;
        group.points->remove(point);
      }
    }
  }
  next_proof_ = next_proof_after(work_);
  work_ += proof.work;
}

}  // namespace plunge
