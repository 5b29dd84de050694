#include "video/music/tempo.h"

#include <aubio/aubio.h>
#include <aubio/mathutils.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "video/music/smoothing.h"

namespace plunge {
namespace {

// In hops: from 240 to 40 beats a minute. Listeners tap along nearest to 120.
constexpr size_t kShortestPeriod = 25, kLongestPeriod = 150, kUsualPeriod = 50;
constexpr size_t kPeriods = kLongestPeriod - kShortestPeriod + 1;
using ByPeriod = std::array<float, kPeriods>;

float octaves_between(size_t a, size_t b) { return std::abs(std::log2(static_cast<float>(a) / static_cast<float>(b))); }

// Pulse clarity: how well the six seconds about a hop match themselves one and two periods later, up to about 1.
ByPeriod clarity_about(std::vector<float>& centred, size_t hop) {
  constexpr size_t kReach = size_t{3} * kWaveformRate;
  constexpr float kLeastVariance = 0.05F;  // Keeps the faint ripple of a held note from counting.
  const size_t first = hop - std::min(hop, kReach), length = std::min(hop + kReach, centred.size()) - first;
  std::vector<float> match(2 * kReach);
  const fvec_t window{static_cast<uint_t>(length), &centred[first]};
  fvec_t result{window.length, match.data()};
  aubio_autocorr(&window, &result);
  std::fill(match.begin() + static_cast<ptrdiff_t>(length * 2 / 3), match.end(), 0);  // Too little overlaps there.
  ByPeriod clarity{};
  for (size_t i = 0; i < kPeriods; ++i) {
    const size_t period = kShortestPeriod + i;
    const float twice = std::max({match[2 * period - 1], match[2 * period], match[2 * period + 1]});
    clarity[i] = (2 * match[period] + twice) / 3 / (match[0] + kLeastVariance);
  }
  return clarity;
}

// An index into each row.
std::vector<size_t> viterbi_path(const std::vector<ByPeriod>& tempogram, const Task& task) {
  constexpr float kCostOfJump = 3;  // A few seconds of a clear new tempo outweigh it.
  ByPeriod prior{}, score{};
  std::vector<ByPeriod> cost(kPeriods);
  for (size_t to = 0; to < kPeriods; ++to) {
    prior[to] = std::exp(-std::pow(octaves_between(kShortestPeriod + to, kUsualPeriod), 2.F) / 2);
    for (size_t from = 0; from < kPeriods; ++from) {
      const float octaves = octaves_between(kShortestPeriod + to, kShortestPeriod + from);
      cost[to][from] = std::min(octaves * (2 + 20 * octaves), kCostOfJump);
    }
  }
  std::vector<std::array<uint8_t, kPeriods>> came_from(tempogram.size());
  for (size_t step = 0; step < tempogram.size(); ++step) {
    task.check();
    const ByPeriod before = score;
    for (size_t to = 0; to < kPeriods; ++to) {
      const float *gains = before.data(), *losses = cost[to].data();
      size_t best = to;
      for (size_t from = 0; from < kPeriods; ++from)
        if (gains[from] - losses[from] > gains[best] - losses[best]) best = from;
      came_from[step][to] = static_cast<uint8_t>(best);
      score[to] = gains[best] - losses[best] + std::max(tempogram[step][to], 0.F) * prior[to];
    }
  }
  std::vector<size_t> path(tempogram.size(), std::ranges::max_element(score) - score.begin());
  for (size_t step = path.size() - 1; step > 0; --step) path[step - 1] = came_from[step][path[step]];
  return path;
}

// A passage is steady while its clarity stays above what chance usually gives, if somewhere it is above what chance
// ever gave in trials with random drum strokes.
void mark_steady_passages(const std::vector<float>& clarity, std::vector<Tempo>& tempi) {
  constexpr float kDoubtful = 0.15F, kCertain = 0.27F;
  constexpr size_t kSteps = size_t{kWaveformRate} / kTempoStep;
  const std::vector<float> near = moving_mean(clarity, 2 * kSteps), wide = moving_mean(clarity, 8 * kSteps);
  for (size_t first = 0, last = 0; first < tempi.size(); first = ++last) {
    bool certain = false;
    for (; last < tempi.size() && near[last] > kDoubtful; ++last) certain = certain || wide[last] > kCertain;
    for (size_t step = first; step < last; ++step) tempi[step].steady = certain;
  }
}

}  // namespace

std::vector<Tempo> follow_tempo(const std::vector<float>& onsets, const Task& task) {
  std::vector<float> centred = moving_mean(onsets, kWaveformRate);
  for (size_t hop = 0; hop < onsets.size(); ++hop) centred[hop] = onsets[hop] - centred[hop];
  std::vector<ByPeriod> tempogram;
  for (size_t hop = 0; hop < onsets.size(); hop += kTempoStep) {
    task.check();
    tempogram.push_back(clarity_about(centred, hop));
  }
  std::vector<Tempo> tempi;
  std::vector<float> clarity;
  for (const size_t index : viterbi_path(tempogram, task)) {
    clarity.push_back(tempogram[tempi.size()][index]);
    tempi.push_back({.period = kShortestPeriod + index});
  }
  mark_steady_passages(clarity, tempi);
  return tempi;
}

}  // namespace plunge
