#include "video/beats/rhythm.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "video/beats/beat_tracker.h"
#include "video/beats/envelopes.h"

namespace plunge {

Rhythm find_rhythm(const Music& music, const Task& task) {
  constexpr float kSilence = 1e-4F;  // -80 dB, which is above the dither of a 16-bit file.
  Envelopes envelopes = read_envelopes(music, task);
  Rhythm rhythm{.seconds = envelopes.seconds, .silent = std::ranges::max(envelopes.peak) < kSilence};
  if (!rhythm.silent) rhythm.beats = track_beats(envelopes, task);
  rhythm.waveform = std::move(envelopes.peak);
  return rhythm;
}

std::optional<std::string> lack_of_beat(const Rhythm& rhythm, const Music& music) {
  if (!rhythm.beats.empty()) return std::nullopt;
  return fmt::format("{}{} {}", music.place, music.file.string(), rhythm.silent ? "is silent" : "has no steady beat");
}

double strong_beat_near(const Rhythm& rhythm, double time, double reach) {
  constexpr double kLossAtReach = 0.1;  // Equal accents differ by about this much.
  double chosen = time, best = -1;
  for (auto beat = std::ranges::lower_bound(rhythm.beats, time - reach, {}, &Beat::time);
       beat != rhythm.beats.end() && beat->time <= time + reach; ++beat) {
    const double merit = beat->strength * (1 - kLossAtReach * std::abs(beat->time - time) / std::max(reach, 1e-9));
    if (merit > best) best = merit, chosen = beat->time;
  }
  return chosen;
}

}  // namespace plunge
