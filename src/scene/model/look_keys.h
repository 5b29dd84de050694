#pragma once

#include "scene/model/keys.h"

namespace plunge {

inline constexpr size_t kMostLayers = 16, kMostWaves = 32;

// `look`, `palette`, `layers`, `inside` and `lighting`, for the top level of a scene.
std::vector<Key> look_keys();
// What a keyframe may say of the look.
std::vector<Key> keyframe_look_keys();

}  // namespace plunge
