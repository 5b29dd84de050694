#include "scene/palettes/stops.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <iterator>
#include <set>

#include "scene/palettes/named.h"

namespace plunge {
namespace {

// Stops go on past the last, one cycle further each time round.
Palette::Stop stop_round(const Palette& palette, size_t index) {
  const size_t count = palette.stops.size(), cycles = index / count;
  return {palette.stops[index % count].position + static_cast<double>(cycles), palette.stops[index % count].colour};
}

// The slope at `middle`: a weighted harmonic mean of those on its two sides, or 0 at a peak or a hard edge.
double monotone_slope(const Palette& palette, size_t middle, double Srgb::*part) {
  const Palette::Stop a = stop_round(palette, middle - 1), b = stop_round(palette, middle),
                      c = stop_round(palette, middle + 1);
  const double left = b.position - a.position, right = c.position - b.position;
  const double rise_in = b.colour.*part - a.colour.*part, rise_out = c.colour.*part - b.colour.*part;
  if (left <= 0 || right <= 0 || rise_in * rise_out <= 0) return 0;
  return 3 * (left + right) / ((left + 2 * right) * left / rise_in + (2 * left + right) * right / rise_out);
}

double colour_distance(const Srgb& a, const Srgb& b) {
  return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b)});
}

}  // namespace

Palette smoothed(const Palette& palette) {
  constexpr int kMostSteps = 16;
  constexpr double kShortestStep = 1.0 / 512;
  const size_t count = palette.stops.size();
  Palette result;
  for (size_t i = 0; i < count; ++i) {
    const Palette::Stop from = stop_round(palette, i), to = stop_round(palette, i + 1);
    const double width = to.position - from.position;
    const int steps = std::min(static_cast<int>(width / kShortestStep), kMostSteps);
    result.stops.push_back(from);
    for (int step = 1; step < steps; ++step) {
      const double t = static_cast<double>(step) / steps, s = 1 - t;
      const auto hermite = [&](double Srgb::*part) {
        const double start = monotone_slope(palette, count + i, part), end = monotone_slope(palette, i + 1, part);
        return std::lerp(from.colour.*part, to.colour.*part, t * t * (3 - 2 * t)) +
               width * t * s * (start * s - end * t);
      };
      result.stops.push_back(
          {std::fmod(from.position + t * width, 1), {hermite(&Srgb::r), hermite(&Srgb::g), hermite(&Srgb::b)}});
    }
  }
  std::ranges::stable_sort(result.stops, {}, &Palette::Stop::position);
  return result;
}

// Starts from the first stop, and keeps adding the one that is then drawn worst.
Palette simplified(const Palette& palette, double tolerance, size_t most) {
  assert(!palette.stops.empty());
  const size_t count = palette.stops.size();
  std::set<size_t> kept{0, count};  // The last is the first again.
  while (kept.size() <= most) {
    double worst_error = tolerance;
    size_t worst = 0;
    for (auto from = kept.begin(), to = std::next(from); to != kept.end(); from = to++) {
      const Palette::Stop a = stop_round(palette, *from), b = stop_round(palette, *to);
      for (size_t i = *from + 1; i < *to; ++i) {
        const Palette::Stop& stop = palette.stops[i];
        const double share = b.position > a.position ? (stop.position - a.position) / (b.position - a.position) : 0;
        const double error = colour_distance(stop.colour, share < 1 ? mixed(a.colour, b.colour, share) : b.colour);
        if (error > worst_error) worst_error = error, worst = i;
      }
    }
    if (worst == 0) break;
    kept.insert(worst);
  }
  kept.erase(count);
  Palette result;
  for (const size_t i : kept) result.stops.push_back(palette.stops[i]);
  return result;
}

}  // namespace plunge
