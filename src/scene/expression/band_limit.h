#pragma once

#include "scene/expression/expression.h"

namespace plunge {

// The steps that hold a value's mean over a sample's patch, and its variance about that mean.
struct PatchSteps {
  size_t mean, variance;
};

// Writes a formula into the builder so that it gives its mean and variance from those of its inputs, one function at a
// time (after Yang and Barnes, "Approximate Program Smoothing Using Mean-Variance Statistics", 2018). Waves then fade
// where they are finer than the samples, and edges are one sample wide. It takes a function's arguments to be
// independent. Where no input has a variance, the mean is the formula itself.
//
// `variance_of` gives the step for an input's variance. The formula must have no frame parts.
PatchSteps band_limit(const Expression& formula, ExpressionBuilder& builder,
                      const std::function<size_t(const ExpressionInput&)>& variance_of);

}  // namespace plunge
