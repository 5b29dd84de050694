#include "authoring/compose/treatment.h"

namespace plunge::compose {
namespace {

// The multiples of an irrational number spread evenly round a circle. Each choice has a number of its own.
double turn_of(uint64_t seed, double irrational) {
  return static_cast<double>(seed * static_cast<uint64_t>(irrational * 0x1p64) >> 11) * 0x1p-53;
}

template <class Choice, size_t N>
Choice choice_at(double share, const std::array<double, N>& chances) {
  return static_cast<Choice>(index_at(share, chances));
}

}  // namespace

Treatment Treatment::of(uint64_t seed) {
  constexpr auto kLooks = std::to_array<std::string_view>({"silk", "rays", "tides"});
  Random random(~seed);
  const bool drifts = random.below(2) == 0;
  const auto middle = choice_at<Middle>(random.uniform(), std::array{3.0, 2.0});
  return {.subject_share = turn_of(seed, std::numbers::sqrt2 - 1),
          .opening = choice_at<Opening>(turn_of(seed, std::numbers::sqrt3 - 1), std::array{2.0, 2.0, 1.2}),
          .middle = middle,
          .ending = choice_at<Ending>(turn_of(seed, std::sqrt(7.0) - 2), std::array{3.0, 3.0, 2.0, 2.0}),
          .drifts = drifts,
          .look = kLooks[static_cast<size_t>(turn_of(seed, (std::sqrt(13.0) - 3) / 2) * kLooks.size())],
          .colours = ColourScheme::about(360 * turn_of(seed, std::numbers::phi - 1), random)};
}

}  // namespace plunge::compose
