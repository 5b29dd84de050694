#include "scene/plan/track.h"

namespace plunge {

Track::Track(std::vector<Knot> knots, const std::vector<Rates>& legs) : knots_(std::move(knots)) {
  const auto duration = [this](size_t leg) { return knots_[leg + 1].time - knots_[leg].time; };
  for (size_t i = 0; i < legs.size(); ++i) {
    LegPace pace{.duration = duration(i)};
    const bool passes_start = i > 0 && !legs[i - 1].rests_at_end && !legs[i].rests_at_start;
    const bool passes_end = i + 1 < legs.size() && !legs[i].rests_at_end && !legs[i + 1].rests_at_start;
    const FloatExp before = passes_start ? legs[i - 1].end / duration(i - 1) : 0;
    const FloatExp after = passes_end ? legs[i + 1].start / duration(i + 1) : 0;
    if (knots_[i].eased) pace.start = legs[i].rests_at_start ? 0 : passing_share(legs[i].start / pace.duration, before);
    if (knots_[i + 1].eased) pace.end = legs[i].rests_at_end ? 0 : passing_share(legs[i].end / pace.duration, after);
    paces_.push_back(pace);
  }
}

Track::Place Track::at(double time) const {
  if (paces_.empty()) return {0, 0, 0};
  const size_t to =
      std::ranges::lower_bound(knots_.begin() + 1, knots_.end() - 1, time, {}, &Knot::time) - knots_.begin();
  const LegPace& pace = paces_[to - 1];
  return {to - 1, to, pace.progress(std::clamp((time - knots_[to - 1].time) / pace.duration, 0.0, 1.0))};
}

}  // namespace plunge
