#pragma once

#include "core/base/task.h"
#include "scene/plan/plan.h"

// Releases up to 1.1.0 drew wrong counts in some deep views (Sampler::sound_older_dwell). These tell whether a picture
// that they stored is surely right. They may have to compute its reference orbit.
namespace plunge {

bool older_frames_are_sound(const Plan& plan, Range frames, Samplers& samplers, const Task& task);
bool older_still_is_sound(const Plan& plan, double time, Samplers& samplers, const Task& task);

}  // namespace plunge
