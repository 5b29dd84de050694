#include "video/music/beat_tracker.h"

#include <algorithm>
#include <cmath>

#include "video/music/tempo.h"

namespace plunge {
namespace {

// The places in a beat on which a drum may fall: its halves, thirds and quarters.
constexpr size_t kTicksInBeat = 12;

struct Tick {
  size_t hop = 0;
  double period = 0;
  float onset = 0;
  bool heard = false;
};

const Tempo& tempo_at(const std::vector<Tempo>& tempi, size_t hop) {
  return tempi[std::min((hop + kTempoStep / 2) / kTempoStep, tempi.size() - 1)];
}

// A chain gains the onset at each link, and loses kTightness (error / period)^2 for each interval.
std::vector<size_t> half_beat_chain(const std::vector<float>& onsets, const std::vector<Tempo>& tempi) {
  constexpr double kTightness = 400;
  std::vector<double> score(onsets.size());
  std::vector<uint8_t> interval_before(onsets.size());  // 0 where a chain begins.
  for (size_t hop = 0; hop < onsets.size(); ++hop) {
    const double period = tempo_at(tempi, hop).period;
    const size_t longest = std::min(static_cast<size_t>(period * 3 / 4) + 1, hop);
    double best = 0;
    for (auto interval = static_cast<size_t>(period / 4); interval <= longest; ++interval) {
      const double error = static_cast<double>(interval) / period - 0.5;
      const double gain = score[hop - interval] - kTightness * error * error;
      if (gain > best) best = gain, interval_before[hop] = static_cast<uint8_t>(interval);
    }
    score[hop] = best + onsets[hop];
  }
  std::vector<size_t> chain{static_cast<size_t>(std::ranges::max_element(score) - score.begin())};
  while (interval_before[chain.back()] != 0) chain.push_back(chain.back() - interval_before[chain.back()]);
  std::ranges::reverse(chain);
  return chain;
}

std::vector<Tick> ticks_along(const std::vector<size_t>& chain, const Onsets& onsets, const std::vector<Tempo>& tempi) {
  constexpr float kAudible = 0.5F;
  constexpr size_t kInLink = kTicksInBeat / 2;
  std::vector<Tick> ticks;
  const auto add = [&](size_t hop) {
    const Tempo& tempo = tempo_at(tempi, hop);
    const float whole = peak_near(onsets.whole, hop), bass = peak_near(onsets.bass, hop);
    ticks.push_back(
        {hop, tempo.period, std::lerp(whole, bass, kBassInPhase), tempo.steady && std::max(whole, bass) >= kAudible});
  };
  // Two links more at each end, for a first or last beat that the chain passes by.
  const auto link_at = [&](size_t hop) { return static_cast<ptrdiff_t>(std::lround(tempo_at(tempi, hop).period / 2)); };
  std::vector<ptrdiff_t> ends(chain.begin(), chain.end());
  for (int link = 0; link < 2; ++link) {
    ends.insert(ends.begin(), ends.front() - link_at(chain.front()));
    ends.push_back(ends.back() + link_at(chain.back()));
  }
  for (size_t i = 0; i + 1 < ends.size(); ++i) {
    for (size_t part = 0; part < kInLink; ++part) {
      const auto hop = std::lround(std::lerp(ends[i], ends[i + 1], static_cast<double>(part) / kInLink));
      // A beat at the very start may seem to come just before it.
      if (hop >= -2 && hop < static_cast<ptrdiff_t>(onsets.size())) add(std::max(hop, 0L));
    }
  }
  return ticks;
}

// One tick in each beat, and nearly always the same one. A change of phase must win as much as half a minute of a lone
// bass drum, except where the music pauses or changes its tempo, and the chain may have lost count.
std::vector<Tick> on_beats(const std::vector<Tick>& ticks) {
  constexpr double kCostOfChange = 150, kCostOfRestart = 6;
  constexpr size_t kLongRest = 4 * kTicksInBeat;
  std::vector<double> score(ticks.size());
  std::vector<uint8_t> step(ticks.size(), kTicksInBeat);
  for (size_t i = 0, rest = 0; i < ticks.size(); ++i) {
    rest = ticks[i].heard ? 0 : rest + 1;
    score[i] = i >= kTicksInBeat ? score[i - kTicksInBeat] : 0;
    for (size_t other = kTicksInBeat / 2 + 1; other <= std::min(kTicksInBeat * 3 / 2, i); ++other) {
      const bool jumps = std::abs(ticks[i].period / ticks[i - other].period - 1) > 0.1;
      const double changed = score[i - other] - (jumps || rest >= kLongRest ? kCostOfRestart : kCostOfChange);
      if (changed > score[i]) score[i] = changed, step[i] = static_cast<uint8_t>(other);
    }
    score[i] += ticks[i].onset;
  }
  const auto ending = std::span(score).last(std::min(kTicksInBeat, score.size()));
  size_t last = &*std::ranges::max_element(ending) - score.data();
  std::vector<Tick> beats{ticks[last]};
  while (last >= step[last]) beats.push_back(ticks[last -= step[last]]);
  std::ranges::reverse(beats);
  return beats;
}

// The chain also runs through silence. It is kept across a rest of a few beats, as a listener would keep it.
std::vector<size_t> audible_beats(const std::vector<Tick>& beats) {
  constexpr size_t kLongestRest = 3, kFewestBeats = 4;
  std::vector<size_t> kept, rest;
  for (const Tick& beat : beats) {
    if (!beat.heard) {
      rest.push_back(beat.hop);
      continue;
    }
    if (!kept.empty() && rest.size() <= kLongestRest) kept.insert(kept.end(), rest.begin(), rest.end());
    rest.clear();
    kept.push_back(beat.hop);
  }
  if (kept.size() < kFewestBeats) kept.clear();
  return kept;
}

}  // namespace

std::vector<double> track_beats(const Onsets& onsets, const Task& task) {
  constexpr float kBassInTempo = 0.4F;
  const std::vector<Tempo> tempi = follow_tempo(onsets.blend(kBassInTempo), task);
  const std::vector<Tick> ticks = ticks_along(half_beat_chain(onsets.whole, tempi), onsets, tempi);
  std::vector<double> times;
  for (const size_t hop : audible_beats(on_beats(ticks))) times.push_back(onsets.time_of(hop));
  return times;
}

}  // namespace plunge
