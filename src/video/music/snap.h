#pragma once

#include <string>
#include <vector>

#include "scene/model/scene.h"
#include "scene/plan/song.h"

namespace plunge {

// Seconds. Wherever the music has a beat, one is nearer than this.
inline constexpr double kSnapReach = 1;

// Moves each of some rising times to its nearest beat, so that they still rise. When several want one beat, the nearest
// gets it, and the others take a free beat between their neighbours or else stay. A time of 0 always stays.
std::vector<double> snapped_times(const std::vector<double>& times, const std::vector<Beat>& beats);

// Throws an InputError if the scene has none.
const Music& music_of(const Scene& scene);

struct SnappedScene {
  std::string yaml;
  std::vector<std::string> warnings{};  // Of keyframes that found no beat.
  int moved = 0;
};

// The scene's text with its keyframes on beats, and otherwise as it was. Each `speed` becomes a `time`.
SnappedScene snap_scene(const Scene& scene, const std::vector<Beat>& beats);

}  // namespace plunge
