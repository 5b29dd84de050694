#include "iterate/opencl/device_list.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

#include "core/base/error.h"
#include "core/base/text.h"
#include "iterate/opencl/library.h"

namespace plunge::opencl {
namespace {

// From the likeliest to pay.
constexpr std::array<std::string_view, 4> kKinds = {"graphics card", "built-in graphics", "accelerator", "processor"};

// Zero if the device does not answer.
template <class Value>
Value query(cl_device_id device, cl_device_info name) {
  Value value{};
  cl().GetDeviceInfo(device, name, sizeof value, &value, nullptr);
  return value;
}

std::string_view kind_of(cl_device_id device) {
  const auto type = query<cl_device_type>(device, CL_DEVICE_TYPE);
  if ((type & CL_DEVICE_TYPE_GPU) != 0)
    return kKinds[query<cl_bool>(device, CL_DEVICE_HOST_UNIFIED_MEMORY) == CL_TRUE ? 1 : 0];
  return kKinds[(type & CL_DEVICE_TYPE_CPU) != 0 ? 3 : 2];
}

std::optional<std::string> fault_of(cl_device_id device) {
  const auto text = [device](cl_device_info name) { return query_text(cl().GetDeviceInfo, device, name); };
  if (query<cl_bool>(device, CL_DEVICE_AVAILABLE) == CL_FALSE) return "it is not available";
  if (query<cl_bool>(device, CL_DEVICE_COMPILER_AVAILABLE) == CL_FALSE) return "its driver has no compiler";
  const std::string language = text(CL_DEVICE_OPENCL_C_VERSION);
  if (language.starts_with("OpenCL C 1.0") || language.starts_with("OpenCL C 1.1")) return "it lacks OpenCL 1.2";
  if (text(CL_DEVICE_PROFILE) != "FULL_PROFILE") return "it has only OpenCL's embedded profile";
  if ((query<cl_bool>(device, CL_DEVICE_ENDIAN_LITTLE) == CL_TRUE) != (std::endian::native == std::endian::little))
    return "its byte order is not the processor's";
  return std::nullopt;
}

DeviceInfo describe(cl_device_id device) {
  const auto bytes = [device](cl_device_info name) { return static_cast<int64_t>(query<cl_ulong>(device, name)); };
  return {.id = device,
          .name = std::string(trimmed(query_text(cl().GetDeviceInfo, device, CL_DEVICE_NAME))),
          .kind = kind_of(device),
          .compute_units = static_cast<int>(query<cl_uint>(device, CL_DEVICE_MAX_COMPUTE_UNITS)),
          .memory = bytes(CL_DEVICE_GLOBAL_MEM_SIZE),
          .largest_buffer = bytes(CL_DEVICE_MAX_MEM_ALLOC_SIZE),
          .has_doubles = query<cl_device_fp_config>(device, CL_DEVICE_DOUBLE_FP_CONFIG) != 0,
          .has_subnormal_floats = (query<cl_device_fp_config>(device, CL_DEVICE_SINGLE_FP_CONFIG) & CL_FP_DENORM) != 0,
          .fault = fault_of(device)};
}

// Calls one of the functions that list handles. A broken driver lists none, and does not hide the others.
template <class Handle, class List, class... Arguments>
std::vector<Handle> handles(List function, Arguments... arguments) {
  cl_uint count = 0;
  if (function(arguments..., 0, nullptr, &count) != CL_SUCCESS || count == 0) return {};
  std::vector<Handle> all(count);
  return function(arguments..., count, all.data(), nullptr) == CL_SUCCESS ? all : std::vector<Handle>();
}

}  // namespace

bool DeviceInfo::is_called(const std::string& words) const {
  const bool is_number = !words.empty() && words.find_first_not_of("0123456789") == std::string::npos;
  // A card's name may hold a number too, but not so short a one.
  if (is_number && words.size() < 3) return label == "opencl:" + words;
  return lower_case(name).find(lower_case(words)) != std::string::npos;
}

std::vector<DeviceInfo> list_devices() {
  if (!is_installed()) return {};
  std::vector<DeviceInfo> devices;
  for (cl_platform_id platform : handles<cl_platform_id>(cl().GetPlatformIDs)) {
    for (cl_device_id device : handles<cl_device_id>(cl().GetDeviceIDs, platform, cl_device_type{CL_DEVICE_TYPE_ALL}))
      devices.push_back(describe(device));
  }
  std::ranges::stable_sort(devices, {}, [](const DeviceInfo& each) { return std::ranges::find(kKinds, each.kind); });
  for (size_t i = 0; i < devices.size(); ++i) devices[i].label = fmt::format("opencl:{}", i);
  return devices;
}

DeviceInfo choose_device(const DeviceChoice& choice, const std::vector<DeviceInfo>& devices) {
  if (devices.empty()) {
    throw std::runtime_error(
        "--device: this machine has no OpenCL device; install the OpenCL driver of your graphics card, or use "
        "--device cpu");
  }
  const DeviceInfo* unfit = nullptr;
  std::string all;
  for (const DeviceInfo& device : devices) {
    all += fmt::format("{}{} ({})", all.empty() ? "" : ", ", device.label, device.name);
    if (!device.is_called(choice.name)) continue;
    if (device.offers(choice.arithmetic)) return device;
    if (unfit == nullptr || unfit->fault) unfit = &device;
  }
  if (unfit == nullptr)
    throw InputError(
        fmt::format("--device: no OpenCL device is called \"{}\"; there is {}", excerpt(choice.name), all));
  throw InputError(
      fmt::format("--device: {} cannot be used: {}", unfit->name, unfit->objection_to(choice.arithmetic).value()));
}

}  // namespace plunge::opencl
