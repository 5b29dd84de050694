#pragma once

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

// OpenCL's functions. They are looked up at run time, so that the program starts where there is no OpenCL.
namespace plunge::opencl {

#define PLUNGE_OPENCL_FUNCTIONS(X) \
  X(BuildProgram)                  \
  X(CreateBuffer)                  \
  X(CreateCommandQueue)            \
  X(CreateContext)                 \
  X(CreateKernel)                  \
  X(CreateProgramWithSource)       \
  X(EnqueueNDRangeKernel)          \
  X(EnqueueReadBuffer)             \
  X(EnqueueWriteBuffer)            \
  X(Finish)                        \
  X(GetDeviceIDs)                  \
  X(GetDeviceInfo)                 \
  X(GetEventInfo)                  \
  X(GetKernelWorkGroupInfo)        \
  X(GetPlatformIDs)                \
  X(GetProgramBuildInfo)           \
  X(ReleaseCommandQueue)           \
  X(ReleaseContext)                \
  X(ReleaseEvent)                  \
  X(ReleaseKernel)                 \
  X(ReleaseMemObject)              \
  X(ReleaseProgram)                \
  X(SetKernelArg)

struct OpenClFunctions {
#define PLUNGE_DECLARE(name) decltype(&cl##name) name;  // NOLINT(bugprone-macro-parentheses): it is a member's name.
  PLUNGE_OPENCL_FUNCTIONS(PLUNGE_DECLARE)
#undef PLUNGE_DECLARE
};

bool is_installed();
// Only if it is installed.
const OpenClFunctions& cl();

class OpenClError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws an OpenClError such as "a launch failed with CL_OUT_OF_RESOURCES", unless `status` is success.
void check(cl_int status, std::string_view action);

struct OpenClRelease {
  void operator()(cl_command_queue queue) const { cl().ReleaseCommandQueue(queue); }
  void operator()(cl_context context) const { cl().ReleaseContext(context); }
  void operator()(cl_event event) const { cl().ReleaseEvent(event); }
  void operator()(cl_kernel kernel) const { cl().ReleaseKernel(kernel); }
  void operator()(cl_mem buffer) const { cl().ReleaseMemObject(buffer); }
  void operator()(cl_program program) const { cl().ReleaseProgram(program); }
};
template <class Handle>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, OpenClRelease>;

// Calls one of the functions that make an object and give their status last.
template <class Create, class... Arguments>
auto create(std::string_view action, Create function, Arguments... arguments) {
  cl_int status = CL_SUCCESS;
  const auto handle = function(arguments..., &status);
  check(status, action);
  return Owned<std::remove_const_t<decltype(handle)>>(handle);
}

// Calls one of the functions that answer a query with a string. It is empty if the query fails.
template <class Query, class... Arguments>
std::string query_text(Query function, Arguments... arguments) {
  size_t size = 0;
  if (function(arguments..., 0, nullptr, &size) != CL_SUCCESS) return "";
  std::string text(size + 1, '\0');
  function(arguments..., size, text.data(), nullptr);
  text.resize(text.find('\0'));
  return text;
}

}  // namespace plunge::opencl
