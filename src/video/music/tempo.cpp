#include "video/music/tempo.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "video/music/smoothing.h"

namespace plunge {
namespace {

// In hops: from 240 to 40 beats a minute. Listeners tap along nearest to 120.
constexpr size_t kShortestPeriod = 25, kLongestPeriod = 150, kUsualPeriod = 50;
constexpr float kUsualOctaves = 0.7F;  // The standard deviation of that liking.
constexpr size_t kPeriods = kLongestPeriod - kShortestPeriod + 1;
constexpr size_t kClarityReach = size_t{4} * kHopRate;
using ByPeriod = std::array<float, kPeriods>;

float octaves_between(size_t a, size_t b) { return std::abs(std::log2(static_cast<float>(a) / static_cast<float>(b))); }

// Pulse clarity: how well the eight seconds about a hop match themselves a half, one, two and four periods later, up to
// about 1. The half and the four tell the beat from a dotted rhythm.
ByPeriod clarity_about(const std::vector<float>& centred, size_t hop, Fourier& fourier) {
  constexpr float kLeastVariance = 0.05F;  // Keeps the faint ripple of a held note from counting.
  const size_t first = hop - std::min(hop, kClarityReach),
               length = std::min(hop + kClarityReach, centred.size()) - first;
  // The autocorrelation is the transform of the power spectrum.
  const std::span<Fourier::Value> input = fourier.input();
  std::fill(std::copy_n(&centred[first], length, input.begin()), input.end(), 0);
  std::ranges::transform(fourier.transform(), input.begin(), power_of);
  const std::span<const Fourier::Value> sums = fourier.transform();
  const auto match = [&](size_t lag) {  // Too little overlaps beyond two thirds.
    return 3 * lag < 2 * length ? sums[lag].real() / static_cast<float>(sums.size() * (length - lag)) : 0;
  };
  const auto match_near = [&](size_t lag, size_t reach) {
    float best = match(lag);
    for (size_t off = 1; off <= reach; ++off) best = std::max({best, match(lag - off), match(lag + off)});
    return best;
  };
  ByPeriod clarity{};
  for (size_t i = 0; i < kPeriods; ++i) {
    const size_t period = kShortestPeriod + i;
    const float half = std::max(match(period / 2), match((period + 1) / 2));
    const float sum = half / 2 + match(period) + match_near(2 * period, 1) + match_near(4 * period, 2);
    clarity[i] = sum / 3.5F / (match(0) + kLeastVariance);
  }
  return clarity;
}

// Between whole hops: the top of a parabola through the clarity at three periods.
double exact_period(const ByPeriod& clarity, size_t index) {
  const auto period = static_cast<double>(kShortestPeriod + index);
  if (index == 0 || index + 1 == kPeriods) return period;
  return period + top_of_parabola(clarity[index - 1], clarity[index], clarity[index + 1]);
}

// An index into each row.
std::vector<size_t> viterbi_path(const std::vector<ByPeriod>& tempogram, const Task& task) {
  // A few seconds of a clear new tempo outweigh a jump. But music seldom really goes to 2, 3/2 or 4/3 of its tempo, or
  // back: a passage that seems to has only changed its rhythm.
  constexpr float kCostOfJump = 6, kCostOfMultiple = 30;
  ByPeriod prior{}, score{};
  std::vector<ByPeriod> cost(kPeriods);
  for (size_t to = 0; to < kPeriods; ++to) {
    prior[to] = std::exp(-std::pow(octaves_between(kShortestPeriod + to, kUsualPeriod) / kUsualOctaves, 2.F) / 2);
    for (size_t from = 0; from < kPeriods; ++from) {
      const float octaves = octaves_between(kShortestPeriod + to, kShortestPeriod + from);
      const bool multiple = std::abs(octaves - 1) < 0.08F || std::abs(octaves - std::log2(1.5F)) < 0.04F ||
                            std::abs(octaves - std::log2(4.F / 3)) < 0.025F;
      cost[to][from] = multiple ? kCostOfMultiple : std::min(octaves * (5 + 60 * octaves), kCostOfJump);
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
  constexpr float kDoubtful = 0.12F, kCertain = 0.21F;
  constexpr size_t kSteps = size_t{kHopRate} / kTempoStep;
  const std::vector<float> near = moving_mean(clarity, 2 * kSteps), wide = moving_mean(clarity, 8 * kSteps);
  for (size_t first = 0, last = 0; first < tempi.size(); first = ++last) {
    bool certain = false;
    for (; last < tempi.size() && near[last] > kDoubtful; ++last) certain = certain || wide[last] > kCertain;
    for (size_t step = first; step < last; ++step) tempi[step].steady = certain;
  }
}

// A listener keeps the beat through a solo or a break, if it comes out at the tempo at which it went in.
void bridge_unclear_passages(std::vector<Tempo>& tempi) {
  constexpr size_t kLongestBridge = size_t{30} * kHopRate / kTempoStep;
  for (size_t last = tempi.size(), next = 0; next < tempi.size(); ++next) {
    if (!tempi[next].steady) continue;
    if (last < next && next - last <= kLongestBridge && std::abs(tempi[next].period / tempi[last].period - 1) < 0.03)
      for (size_t step = last + 1; step < next; ++step)
        tempi[step] = {(tempi[last].period + tempi[next].period) / 2, true};
    last = next;
  }
}

}  // namespace

std::vector<Tempo> follow_tempo(const std::vector<float>& onsets, const Task& task) {
  std::vector<float> centred = moving_mean(onsets, kHopRate);
  for (size_t hop = 0; hop < onsets.size(); ++hop) centred[hop] = onsets[hop] - centred[hop];
  Fourier fourier(std::bit_ceil(2 * kClarityReach + 4 * kLongestPeriod));
  std::vector<ByPeriod> tempogram;
  for (size_t hop = 0; hop < onsets.size(); hop += kTempoStep) {
    task.check();
    tempogram.push_back(clarity_about(centred, hop, fourier));
  }
  std::vector<Tempo> tempi;
  std::vector<float> clarity;
  for (const size_t index : viterbi_path(tempogram, task)) {
    clarity.push_back(tempogram[tempi.size()][index]);
    tempi.push_back({.period = exact_period(tempogram[tempi.size()], index)});
  }
  mark_steady_passages(clarity, tempi);
  bridge_unclear_passages(tempi);
  return tempi;
}

}  // namespace plunge
