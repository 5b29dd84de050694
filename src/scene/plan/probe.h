#pragma once

#include "core/base/task.h"
#include "iterate/sampler/samplers.h"
#include "scene/plan/survey.h"
#include "scene/plan/timeline.h"

namespace plunge {

// Iterates a coarse grid over one view of the given shape, and finds the dwell and the palette size that suit it.
// A dwell that the frame names is kept. The time is left for the caller.
Survey::Probe probe_view(const Frame& frame, Size shape, Samplers& samplers, const Task& task);

// The least of 250, 500, 1000 and so on that is at least `needed`.
int64_t round_up_dwell(double needed);

}  // namespace plunge
