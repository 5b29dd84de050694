#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/digest.h"
#include "core/base/task.h"
#include "scene/model/scene.h"
#include "scene/plan/song.h"

namespace plunge {

inline constexpr int kLongestMusicHours = 6;

// Finds the beats, bars and sections, and measures kLoudness and `bands`, which may repeat. No result depends on which
// other bands are asked for. Throws an InputError if the file cannot be decoded, ends before `start`, or is longer
// than kLongestMusicHours.
Song analyse_song(const Music& music, const std::vector<PitchBand>& bands, const Task& task);

// Identifies the settings that an analysis depends on.
Digest hearing_digest(const Music& music);
// Identifies those, the bands and the file. It reads the file's bytes, but decodes nothing.
Digest song_key(const Music& music, const std::vector<PitchBand>& bands);

// The start of a warning, such as "song.mp3 is silent", if there are no beats.
std::optional<std::string> lack_of_beat(const Song& song, const Music& music);

}  // namespace plunge
