#pragma once

#include <span>
#include <string_view>

namespace plunge {

// Fills `count` values of `out` from as many of each argument's column.
using ColumnKernel = void (*)(const double* const* arguments, double* out, size_t count);

// A function or an operator of the expression language.
struct ExpressionFunction {
  std::string_view name;  // Digests hold it, so a function's meaning must never change.
  size_t arity;
  ColumnKernel of_frames;   // After its arguments it is given the frames' times.
  ColumnKernel of_samples;  // Null for one that looks at other frames, as `total` does.
};

// With the kernels for this processor. Every processor gives samples the same bits. Their error is below 1e-12 of the
// result, but for the trigonometric functions, where it is below 2e-5.
std::span<const ExpressionFunction> expression_functions();

}  // namespace plunge
