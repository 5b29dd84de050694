#pragma once

#include "core/base/task.h"
#include "scene/plan/skew_track.h"

namespace plunge {

// The source of `stretch: auto`: skews at close times through the whole film. Empty if the scene has no such keyframe.
std::vector<NaturalSkew> survey_skews(const Scene& scene, const Task& task);

}  // namespace plunge
