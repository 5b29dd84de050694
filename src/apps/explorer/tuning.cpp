#include "apps/explorer/tuning.h"

#include "scene/plan/probe.h"

namespace plunge::explorer {

Tuning Tuning::planned(const Plan& plan, const Survey& survey, double time) {
  const Frame frame = plan.at(time);
  return {.dwell = frame.dwell, .cycle = frame.palette_size, .goals = cycle_goals_of(plan.scene(), survey.probes)};
}

Tuning Tuning::adapted(const Survey::Probe& probe) const {
  constexpr double kBearableRatio = 2.5;
  constexpr int64_t kBearableExcess = 4;
  Tuning next = *this;
  if (probe.cycle <= 0) return next;  // Nothing escaped, so there is nothing to go by.
  // With room to spare, as the next view is likely to be deeper.
  const int64_t ample = round_up_dwell(1.5 * static_cast<double>(probe.dwell));
  if (dwell < probe.dwell || dwell > kBearableExcess * ample) next.dwell = ample;
  const PhaseCurve curve(goals);
  next.cycle = curve.cycle(probe.usual_count);
  if (next.cycle < probe.cycle * kBearableRatio && probe.cycle < next.cycle * kBearableRatio) return next;
  // The new curve has phase 0 at the usual count, which so keeps its colour.
  next.goals = {{probe.usual_count, probe.cycle}};
  next.cycle = probe.cycle;
  next.shift = std::fmod(shift + curve.phase(probe.usual_count), 1);
  return next;
}

Frame Tuning::filled(Frame frame) const {
  if (frame.dwell == kAutomatic) frame.dwell = dwell;
  if (frame.palette_size == kAutomatic) {
    frame.palette_size = cycle;
    frame.palette_offset += shift;
    frame.curve = std::make_shared<const PhaseCurve>(goals);
  }
  return frame;
}

}  // namespace plunge::explorer
