#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/task.h"
#include "scene/model/scene.h"

namespace plunge {

struct Beat {
  double time = 0;      // Seconds into the film, to a millisecond.
  double strength = 0;  // From 0 to 1, which is the piece's hardest accent.
};

inline constexpr int kWaveformRate = 100;  // Values a second.
inline constexpr int kLongestMusicHours = 6;

// What a film can be timed to. It begins at the music's `start`, as the film does.
struct Rhythm {
  double seconds = 0;
  std::vector<Beat> beats{};      // In order. Passages with no steady beat have none.
  std::vector<float> waveform{};  // Peak levels, where 1 is full scale.
  bool silent = false;
};

// Throws an InputError if the file cannot be decoded, ends before `start`, or is longer than kLongestMusicHours.
Rhythm find_rhythm(const Music& music, const Task& task);

// The start of a warning, such as "song.mp3 is silent", if there are no beats.
std::optional<std::string> lack_of_beat(const Rhythm& rhythm, const Music& music);

// The time of the strongest beat within `reach` seconds, or `time` itself if there is none. Of beats that are about
// equally strong, it takes the nearest.
double strong_beat_near(const Rhythm& rhythm, double time, double reach);

}  // namespace plunge
