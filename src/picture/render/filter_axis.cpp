#include "picture/render/filter_axis.h"

#include <cmath>

namespace plunge {
namespace {

// With B = C = 1/3, times 18.
float mitchell(float x) {
  x = std::abs(x);
  return x < 1 ? (21 * x - 36) * x * x + 16 : ((-7 * x + 36) * x - 60) * x + 32;
}

// The same family, with B = 1/4 and C = 3/8, times 8.
float sharper_mitchell(float x) {
  x = std::abs(x);
  return x < 1 ? (10 * x - 17) * x * x + 22.0F / 3 : ((-10.0F / 3 * x + 17) * x - 28) * x + 44.0F / 3;
}

float weight_at(FilterAxis::Kernel kernel, float distance) {
  if (kernel == FilterAxis::Kernel::kNearest) return std::abs(distance) < 0.5F ? 1 : 0;
  return kernel == FilterAxis::Kernel::kMitchell ? mitchell(distance) : sharper_mitchell(distance);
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
        *weight = weight_at(kernel, distance);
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
