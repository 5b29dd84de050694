#pragma once

#include <span>
#include <string_view>

namespace plunge {

// Fills `count` values of `out` from as many of each argument's column.
template <class Real>
using ColumnKernel = void (*)(const Real* const* arguments, Real* out, size_t count);

// A function or an operator of the expression language.
struct ExpressionFunction {
  std::string_view name;  // Digests hold it, so a function's meaning must never change.
  size_t arity;
  ColumnKernel<double> of_frames;  // After its arguments it is given the frames' times.
  ColumnKernel<float> of_samples;  // Null for one that looks at other frames, as `total` does.
};

// With the kernels for this processor. Every processor gives the same floats. Their error is below 2e-5 of the result
// or of 1, whichever is more, beside what the rounding of the arguments brings.
std::span<const ExpressionFunction> expression_functions();

}  // namespace plunge
