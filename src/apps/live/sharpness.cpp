#include "apps/live/sharpness.h"

#include <algorithm>
#include <cmath>

#include "apps/live/dive.h"

namespace plunge::live {

void SharpnessControl::record(double seconds, double fullness) {
  // The share of the time to plan on using. What is left refills the queue.
  constexpr double kLoadWhenEmpty = 0.4, kLoadWhenFull = 0.8;
  // One key picture in each octave iterates a new level, and the others only colour it.
  constexpr size_t kRemembered = size_t{2} * kKeysPerOctave;
  recent_.push_back({seconds, sharpness_ * sharpness_});
  if (recent_.size() > kRemembered) recent_.pop_front();
  Cost sum{1e-9, 0};
  for (const Cost& cost : recent_) sum = {sum.seconds + cost.seconds, sum.area + cost.area};
  const auto at_load = [&](double load) { return std::sqrt(load * interval_ * sum.area / sum.seconds); };
  affordable_ = std::min(at_load(kLoadWhenFull), most_);
  if (recent_.size() == kRemembered) best_ = std::max(best_, affordable_);
  // It falls faster than it rises, since a rise has more new samples to pay for than its size shows.
  const double change = at_load(std::lerp(kLoadWhenEmpty, kLoadWhenFull, fullness)) / sharpness_;
  sharpness_ = std::clamp(sharpness_ * std::pow(change, change < 1 ? 0.5 : 0.2), kLeast, most_);
}

void SharpnessControl::begin_dive() {
  sharpness_ = std::max(sharpness_, 0.8 * best_);
  best_ = 0;
  recent_.clear();
}

}  // namespace plunge::live
