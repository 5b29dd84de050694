#include "authoring/compose/constants.h"

#include <array>

namespace plunge::compose {

int plain_count(std::complex<double> c, int dwell) {
  int count = 0;
  for (std::complex<double> z = 0; count < dwell && std::norm(z) < 4; ++count) z = z * z + c;
  return count;
}

std::optional<Constant> pick_constant(const Disc& disc, int soonest, int latest, Random& random) {
  constexpr int kMostTries = 20'000;
  for (int i = 0; i < kMostTries; ++i) {
    const std::complex<double> c = disc.center + disc.radius * random.in_disc();
    if (const int count = plain_count(c, latest); count >= soonest && count < latest) return Constant{c, count};
  }
  return std::nullopt;
}

Constant pick_valley_constant(int soonest, int latest, Random& random) {
  constexpr std::array kValleys = {
      Disc{{-0.72, 0.22}, 0.08},  // Seahorse Valley: the cardioid's side, the other side, and its depths.
      Disc{{-0.79, 0.17}, 0.06}, Disc{{-0.76, 0.14}, 0.04}, Disc{{0.33, 0.04}, 0.07},  // Elephant Valley.
      Disc{{-0.02, 0.69}, 0.06},                             // Both sides of the bulb of period 3.
      Disc{{-0.22, 0.7}, 0.06},  Disc{{-1.25, 0.11}, 0.06},  // Sceptre Valley.
      Disc{{0.36, 0.45}, 0.1},                               // Between the bulbs of periods 4 and 5.
      Disc{-0.5, 1.2},                                       // Anywhere.
  };
  for (;;) {
    Disc disc = kValleys[random.below(kValleys.size())];
    if (random.below(2) == 0) disc.center = std::conj(disc.center);
    if (const std::optional<Constant> found = pick_constant(disc, soonest, latest, random)) return *found;
  }
}

}  // namespace plunge::compose
