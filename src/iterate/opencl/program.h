#pragma once

#include "iterate/opencl/device_list.h"
#include "iterate/opencl/library.h"

namespace plunge::opencl {

// layout.h, numbers.cl and iterate.cl, one after another.
extern const char* const kKernelSource;

// That source, built for one device and one arithmetic.
struct KernelProgram {
  // Throws an OpenClError with the compiler's log if that fails.
  KernelProgram(const DeviceInfo& info, Arithmetic arithmetic);

  Owned<cl_mem> make_buffer(size_t bytes, cl_mem_flags access) const;

  cl_device_id device;
  Arithmetic arithmetic;
  Owned<cl_context> context;
  Owned<cl_program> program;
};

}  // namespace plunge::opencl
