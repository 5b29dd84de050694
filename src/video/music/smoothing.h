#pragma once

#include <algorithm>
#include <vector>

namespace plunge {

// The mean of each value and those within `reach` places of it.
inline std::vector<float> moving_mean(const std::vector<float>& values, size_t reach) {
  std::vector<double> sums{0};
  for (const float value : values) sums.push_back(sums.back() + value);
  std::vector<float> means(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    const size_t first = i - std::min(i, reach), last = std::min(i + reach + 1, values.size());
    means[i] = static_cast<float>((sums[last] - sums[first]) / static_cast<double>(last - first));
  }
  return means;
}

// Where a parabola through three values peaks, from -0.5 to 0.5 places after the middle one.
inline double top_of_parabola(double before, double middle, double after) {
  const double bend = 2 * middle - before - after;
  return bend > 0 ? std::clamp((after - before) / (2 * bend), -0.5, 0.5) : 0;
}

}  // namespace plunge
