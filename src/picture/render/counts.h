#pragma once

#include "scene/plan/plan.h"

namespace plunge {

// Some rows of exact smooth counts at pixel centres, infinite inside the set. Slow tiles are kept in `store`, if any.
std::vector<double> pixel_counts(const Frame& frame, Size size, bool flip, Range rows, Samplers& samplers,
                                 BlobStore* store, const Task& task);

}  // namespace plunge
