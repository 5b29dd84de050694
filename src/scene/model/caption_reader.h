#pragma once

#include <vector>

#include "scene/model/scene_files.h"

namespace plunge {

// The keys `captions` and `caption_style`.
std::vector<Key> caption_keys();
std::vector<Caption> read_captions(const Section& top, const SceneFiles& files);

}  // namespace plunge
