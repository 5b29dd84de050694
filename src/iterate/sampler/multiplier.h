#pragma once

#include "core/base/task.h"
#include "iterate/sampler/batch_context.h"

namespace plunge {

// Writes Channel::kInterior for all points of a batch whose counts have been written. Returns the work done.
//
// It depends on the point and the batch's grid alone, and not on whether the sweep proved the point to be inside,
// except that periods above the dwell are not looked for. Nor are components that are far smaller than a step.
double write_multipliers(const Formula& formula, const BatchContext& context, const Batch& batch,
                         const Results& results, const Task& task);

}  // namespace plunge
