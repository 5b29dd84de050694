#pragma once

#include <complex>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <random>
#include <span>

namespace plunge::compose {

// Lays the weights end to end, and gives the index of the one that lies at this share of their length.
inline size_t index_at(double share, std::span<const double> weights) {
  double left = share * std::accumulate(weights.begin(), weights.end(), 0.0);
  size_t chosen = 0;
  for (size_t i = 0; i < weights.size() && left >= 0; ++i) {
    if (weights[i] > 0) chosen = i;
    left -= weights[i];
  }
  return chosen;
}

// Seeded choices. The standard's distributions differ between libraries, so only its engine is used.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  // In [0, 1).
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  double between(double least, double most) { return std::lerp(least, most, uniform()); }
  size_t below(size_t count) { return engine_() % count; }
  // In the unit disc, evenly by area.
  std::complex<double> in_disc() {
    const double radius = std::sqrt(uniform());
    return std::polar(radius, between(0, 2 * std::numbers::pi));
  }
  // An index, with chances in proportion to the weights. At least one must be above zero.
  size_t weighted(std::span<const double> weights) { return index_at(uniform(), weights); }
  // For work that goes on beside this, or whose number of choices should not affect later ones.
  Random fork() { return Random(engine_()); }

 private:
  std::mt19937_64 engine_;
};

}  // namespace plunge::compose
