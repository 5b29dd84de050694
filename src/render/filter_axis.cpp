#include "render/filter_axis.h"

#include <cmath>

namespace plunge {
namespace {

// With B = C = 1/3, times 18.
float mitchell(float x) {
  x = std::abs(x);
  return x < 1 ? (21 * x - 36) * x * x + 16 : ((-7 * x + 36) * x - 60) * x + 32;
}

}  // namespace

FilterAxis::FilterAxis(Kernel kernel, int taps, Range outputs, double origin, double spacing) : taps_(taps) {
  const Range bins = bins_for(outputs);
  first_bin_ = bins.first;
  for (int64_t bin = bins.first; bin <= bins.end; ++bin)
    first_samples_.push_back(static_cast<int64_t>(std::ceil(origin + static_cast<double>(bin) * spacing)));
  weights_.resize((first_samples_.back() - first_samples_.front()) * taps);

  std::vector<float> sums(bins.size() + taps);
  const float pixels_per_output = 4.0F / static_cast<float>(taps);
  float* weight = weights_.data();
  for (int64_t bin = bins.first; bin < bins.end; ++bin) {
    for (int64_t sample = first_sample(bin); sample < first_sample(bin + 1); ++sample) {
      const auto past = static_cast<float>((static_cast<double>(sample) - origin) / spacing - static_cast<double>(bin));
      for (int tap = 0; tap < taps; ++tap, ++weight) {
        const int output = tap + 1 - taps / 2;
        const float distance = (past - static_cast<float>(output)) * pixels_per_output;
        *weight = kernel == Kernel::kMitchell ? mitchell(distance) : std::abs(distance) < 0.5F ? 1 : 0;
        sums[bin - bins.first + tap] += *weight;
      }
    }
  }
  for (float& sum : sums) sum = sum != 0 ? 1 / sum : 0;
  weight = weights_.data();
  for (int64_t bin = bins.first; bin < bins.end; ++bin)
    for (int64_t sample = first_sample(bin); sample < first_sample(bin + 1); ++sample)
      for (int tap = 0; tap < taps; ++tap) *weight++ *= sums[bin - bins.first + tap];
}

}  // namespace plunge
