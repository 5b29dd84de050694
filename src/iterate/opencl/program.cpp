#include "iterate/opencl/program.h"

#include <fmt/format.h>

#include <array>

#include "core/base/text.h"

namespace plunge::opencl {
namespace {

Owned<cl_context> make_context(cl_device_id device) {
  cl_platform_id platform = nullptr;
  check(cl().GetDeviceInfo(device, CL_DEVICE_PLATFORM, sizeof(cl_platform_id), static_cast<void*>(&platform), nullptr),
        "opening it");
  const std::array<cl_context_properties, 3> properties = {CL_CONTEXT_PLATFORM,
                                                           reinterpret_cast<cl_context_properties>(platform), 0};
  return create("opening it", cl().CreateContext, properties.data(), 1, &device, nullptr, nullptr);
}

}  // namespace

KernelProgram::KernelProgram(const DeviceInfo& info, Arithmetic arithmetic)
    : device(info.id), arithmetic(arithmetic), context(make_context(device)) {
  const char* source = kKernelSource;
  program = create("loading the kernel", cl().CreateProgramWithSource, context.get(), 1, &source, nullptr);
  const std::string options = fmt::format("-cl-std=CL1.2 -D FLOATS={:d}", arithmetic == Arithmetic::kFloats);
  try {
    check(cl().BuildProgram(program.get(), 1, &device, options.c_str(), nullptr, nullptr), "building the kernel");
  } catch (const OpenClError& error) {
    constexpr size_t kLongestLog = 2000;
    const std::string log = query_text(cl().GetProgramBuildInfo, program.get(), device, CL_PROGRAM_BUILD_LOG);
    if (trimmed(log).empty()) throw;
    throw OpenClError(fmt::format("{}, and the compiler said:\n{}", error.what(), trimmed(log).substr(0, kLongestLog)));
  }
}

Owned<cl_mem> KernelProgram::make_buffer(size_t bytes, cl_mem_flags access) const {
  return create("reserving its memory", cl().CreateBuffer, context.get(), access, bytes, nullptr);
}

}  // namespace plunge::opencl
