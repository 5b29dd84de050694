#include "scene/expression/over_time.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace plunge {
namespace {

// The mean of x over a window about each frame, or over as much of the window as the film has.
std::vector<double> window_means(std::span<const double> x, const double* widths, std::span<const double> times) {
  std::vector<double> totals(x.size()), means(x.begin(), x.end());
  const double* const arguments[] = {x.data(), times.data()};
  total_over_time(arguments, totals.data(), x.size());
  const auto frame_before = [&](double time) -> size_t {
    return std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin() - 1;
  };
  const auto total_at = [&](double time, size_t frame) {
    const double since = time - times[frame], share = since / (times[frame + 1] - times[frame]);
    return totals[frame] + since * std::lerp(x[frame], x[frame + 1], share / 2);
  };
  size_t steady_until = 0, steady_from = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    if (i >= steady_until) {
      steady_from = i;
      for (steady_until = i + 1; steady_until < x.size() && x[steady_until] == x[i];) ++steady_until;
    }
    const double from = std::max(times[i] - widths[i] / 2, times.front());
    const double to = std::min(times[i] + widths[i] / 2, times.back());
    if (std::isnan(widths[i])) means[i] = widths[i];
    // A value that holds still stays exactly as it is, and a window too narrow for rounding changes nothing.
    if (!(to - from > 1e-6) || (from >= times[steady_from] && to <= times[steady_until - 1])) continue;
    means[i] = (total_at(to, frame_before(to)) - total_at(from, frame_before(from))) / (to - from);
  }
  return means;
}

}  // namespace

void total_over_time(const double* const* arguments, double* out, size_t count) {
  const double *x = arguments[0], *times = arguments[1];
  for (size_t i = 0; i < count; ++i)
    out[i] = i == 0 ? 0 : out[i - 1] + (x[i - 1] + x[i]) / 2 * (times[i] - times[i - 1]);
}

void smooth_over_time(const double* const* arguments, double* out, size_t count) {
  const std::span<const double> times(arguments[2], count);
  std::ranges::copy(window_means(window_means({arguments[0], count}, arguments[1], times), arguments[1], times), out);
}

void decay_over_time(const double* const* arguments, double* out, size_t count) {
  const double *x = arguments[0], *seconds = arguments[1], *times = arguments[2];
  for (size_t i = 0; i < count; ++i) {
    const bool falls = i > 0 && x[i] < out[i - 1] && !(seconds[i] <= 0);
    out[i] = falls ? x[i] + (out[i - 1] - x[i]) * std::exp((times[i - 1] - times[i]) / seconds[i]) : x[i];
  }
}

}  // namespace plunge
