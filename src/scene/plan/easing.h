#pragma once

#include "core/numeric/floatexp.h"

namespace plunge {

// The share of its own rate that a leg keeps at an eased keyframe, so that it and its neighbour pass at one rate: the
// harmonic mean of the two, or zero where the value turns or rests. From 0 to 2, which never overshoots.
double passing_share(FloatExp own, FloatExp neighbour);

// How far a leg has come at each share of its time. It changes speed smoothly near each end and is steady between,
// so that an hour's zoom gets going as promptly as a minute's.
struct LegPace {
  static constexpr double kLongestRamp = 3;  // Seconds.

  double duration = 1;
  double start = 1, end = 1;  // Speeds at the two ends, as shares of the leg's mean speed.

  // Rises from 0 to 1 as `u` does.
  double progress(double u) const;
};

}  // namespace plunge
