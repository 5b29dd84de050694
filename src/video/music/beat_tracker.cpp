#include "video/music/beat_tracker.h"

#include <algorithm>
#include <cmath>

#include "video/music/smoothing.h"
#include "video/music/tempo.h"

namespace plunge {
namespace {

constexpr size_t kPassageReach = size_t{2} * kWaveformRate;

// What stands out of the flux, with quiet passages brought up to the level of loud ones.
std::vector<float> levelled_onsets(const std::vector<float>& flux, const std::vector<float>& loudness) {
  constexpr float kFaintestOnset = 0.01F;  // Of the loudness. Steady noise and held chords stay well below it.
  const std::vector<float> background = moving_mean(flux, kWaveformRate / 4);
  std::vector<float> onsets(flux.size()), squares(flux.size());
  for (size_t hop = 0; hop < flux.size(); ++hop) {
    onsets[hop] = std::max(flux[hop] - background[hop], 0.F);
    squares[hop] = onsets[hop] * onsets[hop];
  }
  const std::vector<float> power = moving_mean(squares, kPassageReach), level = moving_mean(loudness, kPassageReach);
  for (size_t hop = 0; hop < flux.size(); ++hop)
    if (onsets[hop] > 0) onsets[hop] /= std::hypot(std::sqrt(power[hop]), kFaintestOnset * level[hop], 1e-9F);
  return onsets;
}

const Tempo& tempo_at(const std::vector<Tempo>& tempi, size_t hop) {
  return tempi[std::min((hop + kTempoStep / 2) / kTempoStep, tempi.size() - 1)];
}

// A chain gains the onset at each beat, and loses kTightness log^2(interval / period) for each interval.
std::vector<size_t> best_chain(const std::vector<float>& onsets, const std::vector<Tempo>& tempi) {
  constexpr double kTightness = 100;
  std::vector<double> score(onsets.size()), losses;
  std::vector<size_t> interval_before(onsets.size());  // 0 where a chain begins.
  for (size_t hop = 0; hop < onsets.size(); ++hop) {
    const size_t period = tempo_at(tempi, hop).period;
    if (losses.size() != 2 * period) {
      losses.resize(2 * period);
      for (size_t interval = 1; interval < 2 * period; ++interval)
        losses[interval] =
            kTightness * std::pow(std::log(static_cast<double>(interval) / static_cast<double>(period)), 2);
    }
    double best = 0;
    for (size_t interval = period / 2; interval < 2 * period && interval <= hop; ++interval) {
      const double gain = score[hop - interval] - losses[interval];
      if (gain > best) best = gain, interval_before[hop] = interval;
    }
    score[hop] = best + onsets[hop];
  }
  std::vector<size_t> chain{static_cast<size_t>(std::ranges::max_element(score) - score.begin())};
  while (interval_before[chain.back()] != 0) chain.push_back(chain.back() - interval_before[chain.back()]);
  std::ranges::reverse(chain);
  return chain;
}

// The chain also runs through silence. It is kept across a rest of a few beats, as a listener would keep it.
std::vector<size_t> audible_beats(const std::vector<size_t>& chain, const std::vector<float>& onsets,
                                  const std::vector<Tempo>& tempi) {
  constexpr float kAudible = 0.5F;
  constexpr size_t kLongestRest = 3, kFewestBeats = 4;
  std::vector<size_t> kept, rest;
  for (const size_t hop : chain) {
    if (onsets[hop] < kAudible || !tempo_at(tempi, hop).steady) {
      rest.push_back(hop);
      continue;
    }
    if (!kept.empty() && rest.size() <= kLongestRest) kept.insert(kept.end(), rest.begin(), rest.end());
    rest.clear();
    kept.push_back(hop);
  }
  if (kept.size() < kFewestBeats) kept.clear();
  return kept;
}

}  // namespace

std::vector<Beat> track_beats(const Envelopes& envelopes, const Task& task) {
  // Three short means are nearly a Gaussian, which lets strokes that are a little early or late still match.
  const std::vector<float> flux = moving_mean(moving_mean(moving_mean(envelopes.flux, 1), 1), 1);
  const std::vector<float> onsets = levelled_onsets(flux, envelopes.loudness);
  const std::vector<Tempo> tempi = follow_tempo(onsets, task);
  std::vector<Beat> beats;
  double hardest = 0;
  for (const size_t hop : audible_beats(best_chain(onsets, tempi), onsets, tempi)) {
    // The top of a parabola through three hops places the beat between them.
    const double before = flux[hop - std::min<size_t>(hop, 1)], after = flux[std::min(hop + 1, flux.size() - 1)];
    const double bend = 2.0 * flux[hop] - before - after;
    const double shift = bend > 0 ? std::clamp((after - before) / (2 * bend), -1.0, 1.0) : 0;
    const double time = (static_cast<double>(hop) + shift) / kWaveformRate - kOnsetDelay;
    beats.push_back({std::round(std::max(time, 0.0) * 1000) / 1000, flux[hop]});
    hardest = std::max(hardest, beats.back().strength);
  }
  for (Beat& beat : beats) beat.strength /= hardest;
  return beats;
}

}  // namespace plunge
