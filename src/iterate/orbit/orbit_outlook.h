#pragma once

#include <cstdint>

namespace plunge {

// What it would take to compute more of a reference orbit.
struct OrbitOutlook {
  static constexpr int64_t kStepsToJudge = 16'000'000;

  bool is_growing = false;
  // Its first kStepsToJudge steps hardly moved nearby points apart, as at a parabolic point. It may then never end.
  bool creeps = false;
  double seconds_per_step = 0;  // Roughly, and the same on every machine.
};

}  // namespace plunge
