#include "video/music/bars.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace plunge {
namespace {

// The median of the intervals about the one that ends at beat `i`.
double usual_interval(const std::vector<double>& times, size_t i) {
  constexpr size_t kReach = 4;
  std::vector<double> intervals;
  for (size_t k = std::max(i, kReach + 1) - kReach; k < std::min(i + kReach + 1, times.size()); ++k)
    intervals.push_back(times[k] - times[k - 1]);
  std::ranges::sort(intervals);
  return intervals[(intervals.size() - 1) / 2];
}

// Adds how far each value stands above those about it, in their standard deviations. Differences well below `least` are
// not heard, and count for little.
void add_standing(std::vector<double>& sums, const std::vector<double>& values, double least, double weight) {
  constexpr size_t kReach = 12;
  for (size_t i = 0; i < values.size(); ++i) {
    const size_t first = i - std::min(i, kReach);
    const auto near = std::span(values).subspan(first, std::min(i + kReach, values.size()) - first);
    const auto count = static_cast<double>(near.size());
    const double mean = std::accumulate(near.begin(), near.end(), 0.0) / count;
    const double variance = std::inner_product(near.begin(), near.end(), near.begin(), 0.0) / count - mean * mean;
    sums[i] += weight * (values[i] - mean) / std::sqrt(std::max(variance, 0.0) + least * least);
  }
}

// How much each beat is like the first of a bar. The mean is about 0.
std::vector<double> downbeat_evidence(const std::vector<Beat>& beats, const std::vector<double>& times,
                                      const Spectra& spectra, const Onsets& onsets) {
  constexpr double kAttack = 0.03;  // Seconds before a beat in which a window already hears it.
  std::vector<double> chords, timbres, basses, accents;
  for (size_t i = 0; i < beats.size(); ++i) {
    const double time = times[i] - kAttack, reach = 2 * usual_interval(times, i);
    const Timbre before = spectra.timbre_between(time - reach, time),
                 after = spectra.timbre_between(time, time + reach);
    chords.push_back(chord_distance(before, after));
    timbres.push_back(timbre_distance(before, after));
    basses.push_back(peak_near(onsets.bass, onsets.hop_of(times[i])));
    accents.push_back(beats[i].strength);
  }
  std::vector<double> evidence(beats.size());
  add_standing(evidence, chords, 0.05, 1);
  add_standing(evidence, timbres, 1, 1);
  add_standing(evidence, basses, 0.5, 0.5);
  add_standing(evidence, accents, 0.1, 0.5);
  return evidence;
}

struct Barring {
  int length = 0;
  std::vector<int> places{};  // Of each beat in its bar, from 0.
  double score = 0;
};

// The Viterbi path through the places in a bar. To break the count is costly, but less so after a pause.
Barring best_barring(const std::vector<Beat>& beats, const std::vector<double>& evidence, int length) {
  constexpr double kCostOfBreak = 15, kCostAfterPause = 3;
  constexpr double kOpensOnDownbeat = 2;  // Most pieces do.
  std::vector<double> score(length);
  score[0] = kOpensOnDownbeat + evidence[0];
  std::vector<std::vector<int>> came_from(beats.size(), std::vector<int>(length));
  for (size_t i = 1; i < beats.size(); ++i) {
    const std::vector<double> before = score;
    const auto steps = static_cast<int>(beats[i].beats - beats[i - 1].beats);
    const auto best = static_cast<int>(std::ranges::max_element(before) - before.begin());
    const double broken = before[best] - (steps > 1 ? kCostAfterPause : kCostOfBreak);
    for (int from = 0; from < length; ++from) {
      const int place = (from + steps) % length;
      came_from[i][place] = before[from] >= broken ? from : best;
      score[place] = std::max(before[from], broken) + (place == 0 ? evidence[i] : 0);
    }
  }
  const auto best = std::ranges::max_element(score);
  Barring barring{length, std::vector<int>(beats.size(), static_cast<int>(best - score.begin())), *best};
  for (size_t i = beats.size() - 1; i > 0; --i) barring.places[i - 1] = came_from[i][barring.places[i]];
  return barring;
}

// Four beats to the bar, unless three is clearly better.
Barring likeliest_barring(const std::vector<Beat>& beats, const std::vector<double>& evidence,
                          std::optional<int64_t> length) {
  if (length) return best_barring(beats, evidence, static_cast<int>(*length));
  Barring four = best_barring(beats, evidence, 4), three = best_barring(beats, evidence, 3);
  const double chance = std::sqrt(static_cast<double>(beats.size()));
  return three.score > 1.5 * four.score + chance ? std::move(three) : std::move(four);
}

}  // namespace

std::vector<Beat> count_beats(const std::vector<double>& times, const Spectra& spectra, const Onsets& onsets,
                              const GivenBeat& given) {
  std::vector<Beat> beats;
  double hardest = 1e-9;
  for (size_t i = 0; i < times.size(); ++i) {
    // A change of phase, which is a beat and a half long, counts as one.
    const double steps = i == 0 ? 0 : std::floor((times[i] - times[i - 1]) / usual_interval(times, i) + 0.4);
    beats.push_back({.time = times[i],
                     .strength = peak_near(onsets.accents, onsets.hop_of(times[i])),
                     .beats = i == 0 ? 0 : beats.back().beats + std::max(steps, 1.0)});
    hardest = std::max(hardest, beats.back().strength);
  }
  for (Beat& beat : beats) beat.strength /= hardest;
  if (beats.size() < 2) return beats;

  const Barring barring =
      likeliest_barring(beats, downbeat_evidence(beats, times, spectra, onsets), given.beats_per_bar);
  // Where the count breaks, a bar is short or long by whatever is nearest.
  double counted = given.first_beat ? 0 : barring.places[0];
  for (size_t i = 0; i < beats.size(); ++i) {
    if (i > 0) {
      const double before = counted;
      counted += beats[i].beats - beats[i - 1].beats;
      if (!given.first_beat) counted += std::remainder(barring.places[i] - counted, barring.length);
      if (counted <= before) counted += barring.length;
    }
    beats[i].bars = counted / barring.length;
  }
  return beats;
}

}  // namespace plunge
