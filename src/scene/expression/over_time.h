#pragma once

#include <cstddef>

// The functions whose value in a frame depends on other frames. Each is a ColumnKernel, whose last column holds the
// frames' times. A value is taken to move in a straight line from each frame to the next.
namespace plunge {

// total(x): the integral since the first frame.
void total_over_time(const double* const* arguments, double* out, size_t count);
// smooth(x, seconds): a mean about the frame, so that it does not lag. The weights fall to 0 at `seconds` either way.
void smooth_over_time(const double* const* arguments, double* out, size_t count);
// decay(x, seconds): rises with x at once, and falls toward it by a factor of e in so many seconds.
void decay_over_time(const double* const* arguments, double* out, size_t count);

}  // namespace plunge
