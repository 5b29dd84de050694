#pragma once

#include <vector>

#include "core/base/size.h"
#include "picture/density/orbits.h"

namespace plunge {

// Which orbits are counted, and where. All that decides a density but the effort spent on it.
struct DensityProblem {
  Formula formula{};
  Window window{};  // Its sides are whole numbers of pixels.
  // Rising. An orbit that escapes goes in the tier of the first dwell that it escapes within.
  std::vector<int64_t> dwells{};
  bool bounded = false;  // Count the orbits that do not escape instead, each up to the one dwell.
  uint64_t seed = 0;

  Size size() const { return {static_cast<int>(2 * window.half_width), static_cast<int>(2 * window.half_height)}; }
  int tiers() const { return static_cast<int>(dwells.size()); }
  // Negative for an orbit that is not counted.
  int tier_of(const OrbitEnd& end) const {
    if (end.escaped == bounded) return -1;
    int tier = 0;
    while (end.last > dwells[tier]) ++tier;
    return tier;
  }
  void hash_into(Hasher& hasher) const {
    hasher.add(formula, window, bounded, seed, dwells.size());
    for (const int64_t dwell : dwells) hasher.add(dwell);
  }
};

// Work is counted in steps of z^2 + c on the vector unit, never timed, so that it is the same on every machine.
inline constexpr double kWorkPerSecond = 1.2e9;
// Orbits are handed to threads in batches of this many. Each may make two pieces.
inline constexpr int64_t kBatchSize = Hit::kMostPieces / 4;

inline Range batch_of(int64_t index, int64_t samples) {
  return {index * kBatchSize, std::min((index + 1) * kBatchSize, samples)};
}
inline int64_t batch_count(int64_t samples) { return (samples + kBatchSize - 1) / kBatchSize; }

}  // namespace plunge
