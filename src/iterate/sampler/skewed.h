#pragma once

#include "iterate/fractal/skew.h"
#include "iterate/sampler/sampler.h"

namespace plunge {

// As Sampler::sample(), for the points anchor + center + skew(step (x + i y)). Gradients are by x and y, as ever.
double sample_skewed(Sampler& sampler, const Batch& batch, const Skew& skew, const Results& results, const Task& task);

}  // namespace plunge
