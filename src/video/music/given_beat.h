#pragma once

#include <vector>

#include "core/base/task.h"
#include "scene/model/scene.h"
#include "video/music/onsets.h"

namespace plunge {

// The times of the beats in `seconds` of music, keeping to whatever the scene says of them. If it gives the first beat,
// that is the first of them.
std::vector<double> find_beat_times(const Onsets& onsets, double seconds, const GivenBeat& given, const Task& task);

}  // namespace plunge
