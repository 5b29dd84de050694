#include "video/music/given_beat.h"

#include <algorithm>
#include <cmath>

#include "video/music/beat_tracker.h"

namespace plunge {
namespace {

std::vector<double> even_beats(double first, double period, double seconds) {
  std::vector<double> times(static_cast<size_t>(std::max(std::ceil((seconds - first) / period), 0.0)));
  for (size_t i = 0; i < times.size(); ++i) times[i] = first + static_cast<double>(i) * period;
  return times;
}

// The first of the even beats that meet the most onsets.
double best_first_beat(const Onsets& onsets, double period, double seconds) {
  constexpr int kTrials = 250;
  const std::vector<float> strengths = onsets.blend(kBassInPhase);
  double first = 0, best = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    // A beat at the very start may seem to come just before it.
    const double time = period * trial / kTrials - 0.02;
    double sum = 0;
    for (const double beat : even_beats(time, period, seconds)) sum += strengths[onsets.hop_of(beat)];
    if (sum > best) best = sum, first = time;
  }
  return first;
}

// If `first` falls between two beats, all the later ones move as far toward their next.
std::vector<double> beats_from(double first, std::vector<double> times) {
  constexpr double kSameBeat = 0.07;  // Seconds.
  const auto next = static_cast<size_t>(std::ranges::upper_bound(times, first + kSameBeat) - times.begin());
  if (next == times.size()) return {first};
  if (next > 0 && next + 1 < times.size()) {
    const double late = first - times[next - 1], period = times[next + 1] - times[next];
    const bool in_pause = times[next] - times[next - 1] > 1.25 * period;
    if (late > kSameBeat && !in_pause) {
      double step = period;
      for (size_t i = next; i < times.size(); ++i) {
        if (i + 1 < times.size() && times[i + 1] - times[i] < 1.75 * step) step = times[i + 1] - times[i];
        times[i] += step * std::min(late / period, 0.9);
      }
    }
  }
  times.erase(times.begin(), times.begin() + static_cast<ptrdiff_t>(next));
  times.insert(times.begin(), first);
  return times;
}

}  // namespace

std::vector<double> find_beat_times(const Onsets& onsets, double seconds, const GivenBeat& given, const Task& task) {
  if (given.tempo) {
    const double period = 60 / *given.tempo;
    return even_beats(given.first_beat ? *given.first_beat : best_first_beat(onsets, period, seconds), period, seconds);
  }
  std::vector<double> times = track_beats(onsets, task);
  return given.first_beat && !times.empty() ? beats_from(*given.first_beat, std::move(times)) : times;
}

}  // namespace plunge
