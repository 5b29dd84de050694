#include "iterate/opencl/library.h"

#include <dlfcn.h>
#include <fmt/format.h>

#include <optional>

namespace plunge::opencl {
namespace {

std::optional<OpenClFunctions> load_functions() {
  bool is_whole = false;
  for (const char* name : {"libOpenCL.so.1", "libOpenCL.so", "/System/Library/Frameworks/OpenCL.framework/OpenCL"})
    is_whole = is_whole || dlopen(name, RTLD_NOW | RTLD_GLOBAL) != nullptr;
  // In the whole process, so that a preloaded checker such as Oclgrind comes first.
  OpenClFunctions functions{};
#define PLUNGE_LOOK_UP(name)                                                               \
  functions.name = reinterpret_cast<decltype(&cl##name)>(dlsym(RTLD_DEFAULT, "cl" #name)); \
  is_whole = is_whole && functions.name != nullptr;
  PLUNGE_OPENCL_FUNCTIONS(PLUNGE_LOOK_UP)
#undef PLUNGE_LOOK_UP
  return is_whole ? std::optional(functions) : std::nullopt;
}

const std::optional<OpenClFunctions>& loaded_functions() {
  static const std::optional<OpenClFunctions> functions = load_functions();
  return functions;
}

// Those that a correct program can meet.
std::string status_name(cl_int status) {
  switch (status) {
    case CL_DEVICE_NOT_AVAILABLE:
      return "CL_DEVICE_NOT_AVAILABLE";
    case CL_MEM_OBJECT_ALLOCATION_FAILURE:
      return "CL_MEM_OBJECT_ALLOCATION_FAILURE";
    case CL_OUT_OF_RESOURCES:
      return "CL_OUT_OF_RESOURCES";
    case CL_OUT_OF_HOST_MEMORY:
      return "CL_OUT_OF_HOST_MEMORY";
    case CL_BUILD_PROGRAM_FAILURE:
      return "CL_BUILD_PROGRAM_FAILURE";
    default:
      return fmt::format("OpenCL's error {}", status);
  }
}

}  // namespace

bool is_installed() { return loaded_functions().has_value(); }

const OpenClFunctions& cl() { return loaded_functions().value(); }

void check(cl_int status, std::string_view action) {
  if (status != CL_SUCCESS) throw OpenClError(fmt::format("{} failed with {}", action, status_name(status)));
}

}  // namespace plunge::opencl
