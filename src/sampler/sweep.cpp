#include "sampler/sweep.h"

#include <ranges>

namespace plunge {
namespace {

// Sorting out the points for a BLA, in doubles, costs about as much as this many steps.
constexpr int64_t kShortestBlaInDoubles = 48;
constexpr int kLapsBetweenPeriodChecks = 4;
// What each thing costs, in steps of one point in doubles.
constexpr double kMoveWork = 400, kFloatExpWork = 14, kCopyWork = 60, kEscapeWork = 180;

}  // namespace

void Sweep::begin(const BatchContext& context, const Results& results, TailRecorder* recorder) {
  context_ = &context;
  recorder_ = recorder;
  results_ = results;
  current_.clear();
  next_.clear();
  escaping_.reset(false, context.setting.tangents);
  work_ = 0;
}

std::unique_ptr<PointArray> Sweep::empty_array(bool is_floatexp) {
  if (spare_.empty()) recycle(std::make_unique<PointArray>());
  std::unique_ptr<PointArray> points = std::move(spare_.back());
  spare_.pop_back();
  points->reset(is_floatexp, context_->setting.tangents);
  return points;
}

std::unique_ptr<PointArray> Sweep::seed(const Patch& patch, const SeriesStart& start) {
  std::unique_ptr<PointArray> points = empty_array(needs_floatexp(*context_, start.series));
  context_->kernels.seed(context_->setting, patch, context_->origin, start.series, start.position.start, *points);
  return points;
}

void Sweep::add(std::unique_ptr<PointArray> points, const Position& position) {
  if (position.iterations() >= context_->setting.dwell) {
    for (size_t point = 0; point < points->size(); ++point) results_.counts[points->id(point)] = NAN;
    return recycle(std::move(points));
  }
  enqueue(position.orbit == context_->entry ? current_ : next_, position.checkpoint, std::move(points));
}

double Sweep::run(const Task& task) {
  saved_.resize(results_.counts.size());
  convergences_.resize(results_.counts.size());
  lap(*context_->entry, task);
  const int period = context_->setting.plain ? 1 : kLapsBetweenPeriodChecks;
  for (uint64_t laps = 1; !next_.empty(); ++laps) {
    std::swap(current_, next_);
    // Brent's method: compare with one earlier value, which is renewed at ever longer intervals. The first lap may hold
    // points that start midway, so the checks begin after it.
    if (laps % period == 0 && laps > 1) {
      const uint64_t check = laps / period - (period == 1 ? 1 : 0);
      for (PointGroup& group : current_) drop_periodic(*group.points, check);
    }
    lap(*context_->critical, task);
  }
  finish_escaping();
  return work_;
}

void Sweep::enqueue(PointGroups& groups, size_t checkpoint, std::unique_ptr<PointArray> points) {
  if (points->empty()) return recycle(std::move(points));
  auto place = groups.end();
  for (; place != groups.begin() && place[-1].checkpoint <= checkpoint; --place) {
    if (place[-1].checkpoint == checkpoint && place[-1].points->is_floatexp() == points->is_floatexp()) {
      place[-1].points->absorb(*points);
      return recycle(std::move(points));
    }
  }
  groups.insert(place, {checkpoint, std::move(points)});
}

void Sweep::lap(OrbitReader& orbit, const Task& task) {
  while (!current_.empty()) {
    task.check();
    PointGroup group = std::move(current_.back());
    current_.pop_back();
    if (group.points->empty()) {
      recycle(std::move(group.points));
    } else {
      leave_checkpoint(orbit, group.checkpoint, std::move(group.points));
    }
  }
}

void Sweep::leave_checkpoint(OrbitReader& orbit, size_t checkpoint, std::unique_ptr<PointArray> points) {
  const bool may_be_floatexp = !context_->floatexp_below.is_zero();
  if (!may_be_floatexp && !orbit.may_have_blas(checkpoint)) return move(orbit.step_from(checkpoint), std::move(points));
  Extent extent = context_->kernels.extent(*points);
  if (may_be_floatexp) convert_numbers(checkpoint, *points, extent);

  const auto holds_below = [&](double key) {
    return [&, key](const Bla& bla) { return key < points->size_key(bla.radius) && context_->allows(bla); };
  };
  const bool is_limited = context_->last_skipped < HUGE_VAL;  // Then some points may be held back from any BLA.
  orbit.list_blas(checkpoint, holds_below(extent.least), holds_below(is_limited ? HUGE_VAL : extent.greatest),
                  candidates_);
  for (const Bla* bla : std::views::reverse(candidates_)) {
    const Move jump = orbit.skip_from(checkpoint, *bla);
    if (!points->is_floatexp() && jump.steps() < kShortestBlaInDoubles) break;
    const double key = points->size_key(bla->radius);
    if (extent.greatest < key && !is_limited) return move(jump, std::move(points));
    std::unique_ptr<PointArray> skipping = split_below(*points, key);
    if (is_limited) hold_back(*skipping, jump.to.index, *points);
    move(jump, std::move(skipping));
  }
  move(orbit.step_from(checkpoint), std::move(points));
}

// Points on the wrong side of `floatexp_below` are converted, and leave this checkpoint with the next group.
void Sweep::convert_numbers(size_t checkpoint, PointArray& points, Extent& extent) {
  const double key = points.size_key(context_->floatexp_below);
  if (points.is_floatexp() ? extent.greatest < key : extent.least >= key) return;
  chosen_.clear();
  context_->kernels.select(points, key, !points.is_floatexp(), chosen_);
  std::unique_ptr<PointArray> converted = empty_array(!points.is_floatexp());
  for (const uint32_t point : std::views::reverse(chosen_)) {
    converted->push_converted(points, point);
    points.remove(point);
  }
  work_ += 2 * kCopyWork * static_cast<double>(chosen_.size());
  enqueue(current_, checkpoint, std::move(converted));
  if (!points.empty()) extent = context_->kernels.extent(points);
}

std::unique_ptr<PointArray> Sweep::split_below(PointArray& points, double key) {
  chosen_.clear();
  context_->kernels.select(points, key, true, chosen_);
  const bool most = chosen_.size() > points.size() / 2;
  if (most) {
    chosen_.clear();
    context_->kernels.select(points, key, false, chosen_);
  }
  std::unique_ptr<PointArray> taken = empty_array(points.is_floatexp());
  for (const uint32_t point : std::views::reverse(chosen_)) {
    taken->push(points, point);
    points.remove(point);
  }
  work_ += kCopyWork * static_cast<double>(chosen_.size());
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

void Sweep::move(const Move& move, std::unique_ptr<PointArray> points) {
  if (!points->empty()) {
    const double steps = 3 + (move.bla != nullptr ? 2 : static_cast<double>(move.steps()));
    work_ += kMoveWork + static_cast<double>(points->size()) * steps * (points->is_floatexp() ? kFloatExpWork : 1);
    if (recorder_ != nullptr) recorder_->note_waypoints(*points, move.from);
    events_.clear();
    context_->kernels.advance(context_->setting, move, *points, events_);
    if (!events_.empty()) handle_events(move, *points);
  }
  enqueue(current_, move.to_id, std::move(points));
}

void Sweep::handle_events(const Move& move, PointArray& points) {
  const auto arrival = static_cast<double>(move.to.index);
  // If no point carries on, as at the end of the orbit, the rebased ones need not be moved.
  const bool all_leave = events_.size() == points.size();
  std::unique_ptr<PointArray> rebased = empty_array(points.is_floatexp());
  const size_t first_escaping = escaping_.size();
  for (const Event& event : std::views::reverse(events_)) {
    if (event.kind == Event::kRebased) {
      *points.at(event.point, PointArray::kStart) += arrival;
      if (all_leave) continue;
      rebased->push(points, event.point);
      work_ += kCopyWork;
    } else if (event.kind == Event::kEscaped) {
      points.is_floatexp() ? escaping_.push_converted(points, event.point) : escaping_.push(points, event.point);
    } else {
      results_.counts[points.id(event.point)] = NAN;
    }
    points.remove(event.point);
  }
  detach_escaping(first_escaping, move.from);
  if (all_leave) std::swap(*rebased, points);
  enqueue(next_, 0, std::move(rebased));
}

// Takes the escaping points from `first` on off the orbit: d becomes z, and the start becomes the iteration count.
void Sweep::detach_escaping(size_t first, const Checkpoint& checkpoint) {
  const std::complex<double> z(checkpoint.z.re.to_double(), checkpoint.z.im.to_double());
  const auto index = static_cast<double>(checkpoint.index);
  for (size_t point = first; point < escaping_.size(); ++point) {
    double* fields = escaping_.at(point);
    fields[PointArray::kValues * PointArray::kBlock] += z.real();
    fields[(PointArray::kValues + 1) * PointArray::kBlock] += z.imag();
    fields[PointArray::kStart * PointArray::kBlock] += index;
  }
  work_ += kEscapeWork * static_cast<double>(escaping_.size() - first);
  // Finished while they are still in the first-level cache.
  constexpr size_t kEnoughToFinish = 128;
  if (escaping_.size() >= kEnoughToFinish) finish_escaping();
}

void Sweep::finish_escaping() {
  context_->kernels.finish(context_->setting, escaping_, results_);
  if (recorder_ != nullptr && !results_.channels.empty()) recorder_->note_escapes(escaping_);
  escaping_.resize(0);
}

void Sweep::drop_periodic(PointArray& points, uint64_t check) {
  const bool may_converge = context_->is_holomorphic && check >= Convergence::kFirstCheck;
  for (size_t point = points.size(); point-- > 0;) {
    const size_t id = points.id(point);
    const SavedOffset now = SavedOffset::of(points, point);
    const SavedOffset& mark = saved_[id];
    if ((check > 1 && now.repeats(mark, context_->period_tolerance)) ||
        (may_converge && convergences_[id].is_proven_by(check, mark, now, mark.distance_to(now)))) {
      results_.counts[id] = HUGE_VAL;
      points.remove(point);
    } else if (std::has_single_bit(check)) {
      saved_[id] = now;
    }
  }
}

}  // namespace plunge
