#include "sampler/sweep.h"

#include <ranges>

namespace plunge {
namespace {

// Sorting narrow lanes out for a skip costs about as much as this many steps.
constexpr int64_t kShortestNarrowSkip = 48;
constexpr int kLapsBetweenPeriodChecks = 4;
// What each thing costs, in steps of one narrow lane.
constexpr double kMoveWork = 400, kWideWork = 14, kLaneCopyWork = 60, kEscapeWork = 180;

int64_t length(const ReferenceOrbit& orbit, size_t from, size_t to) {
  return orbit.checkpoints[to].index - orbit.checkpoints[from].index;
}

}  // namespace

void Sweep::begin(const BatchContext& context, const Results& results) {
  context_ = &context;
  results_ = results;
  current_.clear();
  next_.clear();
  escaping_.reset(false, context.setting.tangents);
  work_ = 0;
}

std::unique_ptr<PointArray> Sweep::blank(bool wide) {
  if (spare_.empty()) recycle(std::make_unique<PointArray>());
  std::unique_ptr<PointArray> lanes = std::move(spare_.back());
  spare_.pop_back();
  lanes->reset(wide, context_->setting.tangents);
  return lanes;
}

void Sweep::add(std::unique_ptr<PointArray> lanes, const Position& position) {
  park(position.orbit == context_->entry ? current_ : next_, position.stop, std::move(lanes));
}

double Sweep::run(const Task& task) {
  remembered_.resize(results_.counts.size());
  convergences_.resize(results_.counts.size());
  lap(*context_->entry, task);
  const int period = context_->setting.plain ? 1 : kLapsBetweenPeriodChecks;
  for (uint64_t laps = 1; !next_.empty(); ++laps) {
    std::swap(current_, next_);
    // Brent's method: compare with one earlier value, which is renewed at ever longer intervals. The first lap may hold
    // lanes that start midway, so the checks begin after it.
    if (laps % period == 0 && laps > 1) {
      const uint64_t check = laps / period - (period == 1 ? 1 : 0);
      for (PointGroup& group : current_) drop_periodic(*group.lanes, check);
    }
    lap(*context_->critical, task);
  }
  context_->kernels.finish(context_->setting, escaping_, results_);
  return work_;
}

void Sweep::park(PointGroups& groups, size_t stop, std::unique_ptr<PointArray> lanes) {
  if (lanes->empty()) return recycle(std::move(lanes));
  auto place = groups.end();
  for (; place != groups.begin() && place[-1].stop <= stop; --place) {
    if (place[-1].stop == stop && place[-1].lanes->wide() == lanes->wide()) {
      place[-1].lanes->absorb(*lanes);
      return recycle(std::move(lanes));
    }
  }
  groups.insert(place, {stop, std::move(lanes)});
}

void Sweep::lap(const ReferenceOrbit& orbit, const Task& task) {
  while (!current_.empty()) {
    task.check();
    PointGroup group = std::move(current_.back());
    current_.pop_back();
    if (group.lanes->empty()) {
      recycle(std::move(group.lanes));
    } else {
      leave_checkpoint(orbit, group.stop, std::move(group.lanes));
    }
  }
}

void Sweep::leave_checkpoint(const ReferenceOrbit& orbit, size_t stop, std::unique_ptr<PointArray> lanes) {
  const int32_t shortest = orbit.checkpoints[stop].shortest_bla;
  const bool may_be_wide = !context_->narrowest.is_zero();
  if (shortest < 0 && !may_be_wide) return move({orbit, stop, stop + 1}, std::move(lanes));
  Extent extent = context_->kernels.extent(*lanes);
  if (may_be_wide) change_width(stop, *lanes, extent);

  candidates_.clear();
  for (int32_t i = shortest; i >= 0; i = orbit.blas[i].longer) {
    const Bla& skip = orbit.blas[i];
    if (!(extent.least < lanes->size_key(skip.radius)) || !context_->allows(skip)) break;
    if (lanes->wide() || length(orbit, stop, skip.target) >= kShortestNarrowSkip) candidates_.push_back(&skip);
  }
  for (const Bla* skip : std::views::reverse(candidates_)) {
    const Move jump{orbit, stop, static_cast<size_t>(skip->target), skip};
    const double key = lanes->size_key(skip->radius);
    if (extent.greatest < key) return move(jump, std::move(lanes));
    move(jump, split_below(*lanes, key));
  }
  move({orbit, stop, stop + 1}, std::move(lanes));
}

// PointArray on the wrong side of `narrowest` are converted, and leave this stop with the next group.
void Sweep::change_width(size_t stop, PointArray& lanes, Extent& extent) {
  const double key = lanes.size_key(context_->narrowest);
  if (lanes.wide() ? extent.greatest < key : extent.least >= key) return;
  chosen_.clear();
  context_->kernels.select(lanes, key, !lanes.wide(), chosen_);
  std::unique_ptr<PointArray> converted = blank(!lanes.wide());
  for (const uint32_t lane : std::views::reverse(chosen_)) {
    converted->push_converted(lanes, lane);
    lanes.remove(lane);
  }
  work_ += 2 * kLaneCopyWork * static_cast<double>(chosen_.size());
  park(current_, stop, std::move(converted));
  if (!lanes.empty()) extent = context_->kernels.extent(lanes);
}

std::unique_ptr<PointArray> Sweep::split_below(PointArray& lanes, double key) {
  chosen_.clear();
  context_->kernels.select(lanes, key, true, chosen_);
  const bool most = chosen_.size() > lanes.size() / 2;
  if (most) {
    chosen_.clear();
    context_->kernels.select(lanes, key, false, chosen_);
  }
  std::unique_ptr<PointArray> taken = blank(lanes.wide());
  for (const uint32_t lane : std::views::reverse(chosen_)) {
    taken->push(lanes, lane);
    lanes.remove(lane);
  }
  work_ += kLaneCopyWork * static_cast<double>(chosen_.size());
  if (most) std::swap(*taken, lanes);
  return taken;
}

void Sweep::move(const Move& move, std::unique_ptr<PointArray> lanes) {
  if (!lanes->empty()) {
    const double steps = 3 + (move.skip != nullptr ? 2 : static_cast<double>(length(move.orbit, move.from, move.to)));
    work_ += kMoveWork + static_cast<double>(lanes->size()) * steps * (lanes->wide() ? kWideWork : 1);
    events_.clear();
    context_->kernels.advance(context_->setting, move, *lanes, events_);
    if (!events_.empty()) handle_events(move, *lanes);
  }
  park(current_, move.to, std::move(lanes));
}

void Sweep::handle_events(const Move& move, PointArray& lanes) {
  const auto arrival = static_cast<double>(move.orbit.checkpoints[move.to].index);
  // If no lane carries on, as at the end of the orbit, the rebased ones need not be moved.
  const bool all_leave = events_.size() == lanes.size();
  std::unique_ptr<PointArray> rebased = blank(lanes.wide());
  const size_t first_escaping = escaping_.size();
  for (const Event& event : std::views::reverse(events_)) {
    if (event.kind == Event::kRebased) {
      *lanes.at(event.lane, PointArray::kStart) += arrival;
      if (all_leave) continue;
      rebased->push(lanes, event.lane);
      work_ += kLaneCopyWork;
    } else if (event.kind == Event::kEscaped) {
      lanes.wide() ? escaping_.push_converted(lanes, event.lane) : escaping_.push(lanes, event.lane);
    } else {
      results_.counts[static_cast<size_t>(*lanes.at(event.lane, PointArray::kId))] = NAN;
    }
    lanes.remove(event.lane);
  }
  send_off(first_escaping, move.orbit.checkpoints[move.from]);
  if (all_leave) std::swap(*rebased, lanes);
  park(next_, 0, std::move(rebased));
}

// Takes the escaping lanes from `first` on off the orbit: d becomes z, and the start becomes the iteration count.
void Sweep::send_off(size_t first, const Checkpoint& stop) {
  const std::complex<double> z(stop.z.re.to_double(), stop.z.im.to_double());
  const auto index = static_cast<double>(stop.index);
  for (size_t lane = first; lane < escaping_.size(); ++lane) {
    double* fields = escaping_.at(lane);
    fields[PointArray::kValues * PointArray::kBlock] += z.real();
    fields[(PointArray::kValues + 1) * PointArray::kBlock] += z.imag();
    fields[PointArray::kStart * PointArray::kBlock] += index;
  }
  work_ += kEscapeWork * static_cast<double>(escaping_.size() - first);
  // Finished while they are still in the first-level cache.
  constexpr size_t kEnoughToFinish = 128;
  if (escaping_.size() < kEnoughToFinish) return;
  context_->kernels.finish(context_->setting, escaping_, results_);
  escaping_.resize(0);
}

void Sweep::drop_periodic(PointArray& lanes, uint64_t check) {
  const bool may_converge = context_->is_holomorphic && check >= Convergence::kFirstCheck;
  for (size_t lane = lanes.size(); lane-- > 0;) {
    const auto id = static_cast<size_t>(*lanes.at(lane, PointArray::kId));
    const SavedOffset now = SavedOffset::of(lanes, lane);
    const SavedOffset& mark = remembered_[id];
    if ((check > 1 && now.repeats(mark, context_->period_tolerance)) ||
        (may_converge && convergences_[id].is_proven_by(check, mark, now, mark.distance_to(now)))) {
      results_.counts[id] = HUGE_VAL;
      lanes.remove(lane);
    } else if (std::has_single_bit(check)) {
      remembered_[id] = now;
    }
  }
}

}  // namespace plunge
