#pragma once

#include <cstdint>

#include "iterate/sampler/batch.h"

namespace plunge {

// Statistics of an orbit are taken over its tail: its last steps before it escapes. A mean over all of it would fade to
// grey as counts rise, and could not be had without giving up the series and the BLAs.
//
// The age of the step that escapes is the point's share of its band (Formula::band_of), and each step before is 1
// older. So ages do not jump from one band to the next. tails-inl.h gives each age its weight.
inline constexpr int kTailSteps = 32;
inline constexpr int kStripeDensity = 4;
inline constexpr Channels kTailChannels = {Channel::kStripe, Channel::kTriangle, Channel::kCrossTrap,
                                           Channel::kPointTrap};

// The tails of a few points, laid out for vector loads. Row r holds z at kRows - 1 - r steps before the escape.
struct TailBlock {
  static constexpr int kPoints = 8;
  // The most steps from one waypoint to the next. The first one may lie so far before the tail.
  static constexpr int kLongestGap = 24;
  static constexpr int kRows = kTailSteps + kLongestGap;
  using Row = double[kPoints];

  alignas(64) Row re[kRows];  // NaN where z is not known yet.
  alignas(64) Row im[kRows];
  alignas(64) Row c_re;
  alignas(64) Row c_im;
  alignas(64) Row last_age;
  alignas(64) Row first_term;  // The first row that counts.
  size_t id[kPoints];
  int size, first_row;  // Of points; and the first row that has a waypoint.
  int last_phase;       // Of the last row, which is the same for all its points.
};

}  // namespace plunge
