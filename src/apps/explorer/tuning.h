#pragma once

#include <optional>

#include "scene/plan/plan.h"

namespace plunge::explorer {

// What stands in for `dwell: auto` and `palette_size: auto`. The page holds it, and hands it back with each request.
struct Tuning {
  int64_t dwell = 1000;
  double cycle = 32;  // The palette size at the view's usual count.
  std::vector<PhaseCurve::CycleGoal> goals{{0, 32}};
  double shift = 0;  // Cycles added to the palette's offset.

  // Exactly what the film has at this time.
  static Tuning planned(const Plan& plan, const Survey& survey, double time);
  // Changed as little as will suit a view that was probed, so that colours hold still while one browses.
  Tuning adapted(const Survey::Probe& probe) const;
  Frame filled(Frame frame) const;
};

}  // namespace plunge::explorer
