#include "video/music/sections.h"

#include <algorithm>
#include <cmath>

namespace plunge {
namespace {

// Seconds.
constexpr double kShortestSection = 5, kCompared = 8;

// The first beats of bars, and every half second where there are no beats.
std::vector<double> possible_starts(const std::vector<Beat>& beats, double seconds) {
  constexpr double kStep = 0.5, kPause = 3;
  std::vector<double> starts;
  double last = 0;
  const auto fill_pause = [&](double end) {
    const double steps = std::floor((end - last) / kStep);
    for (int step = 1; end - last > kPause && step < steps; ++step) starts.push_back(last + step * kStep);
    last = end;
  };
  for (const Beat& beat : beats) {
    const bool resumes = beat.time - last > kPause;
    fill_pause(beat.time);
    if (resumes || beat.bars == std::floor(beat.bars)) starts.push_back(beat.time);
  }
  fill_pause(seconds);
  std::erase_if(starts, [&](double time) { return std::min(time, seconds - time) < kShortestSection / 2; });
  return starts;
}

// In decibels. The long comparison passes over what differs only from bar to bar, and the short one finds the very bar
// of the change. Their geometric mean is high only where both are.
double novelty_at(double time, const Spectra& spectra) {
  constexpr double kBlur = 0.05;  // Seconds by which a window hears across the change.
  const auto change = [&](double reach) {
    return timbre_distance(spectra.timbre_between(time - reach, time - kBlur),
                           spectra.timbre_between(time + kBlur, time + reach));
  };
  return std::sqrt(change(kCompared) * change(kCompared / 4));
}

}  // namespace

std::vector<double> section_starts(const std::vector<Beat>& beats, const Spectra& spectra, double seconds) {
  constexpr double kLeastNovelty = 1.5, kTimesUsual = 1.8;
  constexpr double kAlwaysNovel = 6;  // As much as a halving of the amplitude.
  constexpr double kUsualReach = 30;  // Seconds.
  const std::vector<double> times = possible_starts(beats, seconds);
  std::vector<double> novelty(times.size()), starts;
  std::ranges::transform(times, novelty.begin(), [&](double time) { return novelty_at(time, spectra); });
  const auto novelty_about = [&](double time, double reach) {
    return std::vector(novelty.begin() + (std::ranges::lower_bound(times, time - reach) - times.begin()),
                       novelty.begin() + (std::ranges::upper_bound(times, time + reach) - times.begin()));
  };
  for (size_t i = 0; i < times.size(); ++i) {
    if (novelty[i] < std::ranges::max(novelty_about(times[i], kShortestSection))) continue;
    std::vector<double> about = novelty_about(times[i], kUsualReach);
    std::ranges::sort(about);
    if (novelty[i] >= std::clamp(kTimesUsual * about[about.size() / 2], kLeastNovelty, kAlwaysNovel))
      starts.push_back(times[i]);
  }
  return starts;
}

}  // namespace plunge
