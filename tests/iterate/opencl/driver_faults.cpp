// Preloaded into plunge, to make its OpenCL driver misbehave.
//   FAULT_LAUNCH   The launch from which on the device is lost, from 1.
//   FAULT_DROPPED_LAUNCH  A launch that is dropped in silence; with FAULT_PARTLY, only in part.
//   FAULT_OPTIONS  Further options for the kernel's compiler.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <dlfcn.h>

#include <atomic>
#include <cstdlib>
#include <string>

namespace {

template <class Function>
Function* real(Function* /*own*/, const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions, const size_t* offset,
                              const size_t* items, const size_t* group, cl_uint waits, const cl_event* events,
                              cl_event* event) {
  static std::atomic<long> launches{0};
  const char* lost = std::getenv("FAULT_LAUNCH");
  if (lost != nullptr && ++launches >= std::stol(lost)) return CL_OUT_OF_RESOURCES;
  // This one reports no error. It either does nothing, or runs only its first work group.
  const char* dropped = std::getenv("FAULT_DROPPED_LAUNCH");
  if (dropped != nullptr && ++launches == std::stol(dropped)) {
    if (std::getenv("FAULT_PARTLY") == nullptr) return CL_SUCCESS;
    items = group;
  }
  return real(clEnqueueNDRangeKernel, __func__)(queue, kernel, dimensions, offset, items, group, waits, events, event);
}

cl_int clBuildProgram(cl_program program, cl_uint count, const cl_device_id* devices, const char* options,
                      void (*notify)(cl_program, void*), void* data) {
  const char* more = std::getenv("FAULT_OPTIONS");
  const std::string all = std::string(options) + " " + (more != nullptr ? more : "");
  return real(clBuildProgram, __func__)(program, count, devices, all.c_str(), notify, data);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
