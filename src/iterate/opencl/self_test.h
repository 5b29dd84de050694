#pragma once

#include "iterate/opencl/job_queue.h"

namespace plunge::opencl {

// Runs the real kernel on a few points, in narrow and in wide numbers, and compares it with the host. Throws an
// OpenClError if it has lost digits, as pairs of floats do under a compiler that simplifies (a + b) - a to b.
void run_self_test(JobQueue& jobs, Arithmetic arithmetic);

}  // namespace plunge::opencl
