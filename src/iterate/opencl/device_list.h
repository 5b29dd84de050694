#pragma once

#include <optional>
#include <string>
#include <vector>

#include "iterate/sampler/device_choice.h"

struct _cl_device_id;  // NOLINT(bugprone-reserved-identifier): OpenCL's own, without its header.

namespace plunge::opencl {

struct DeviceInfo {
  _cl_device_id* id = nullptr;
  std::string label{};  // As --device takes it: "opencl:0".
  std::string name{};
  std::string_view kind{};  // Such as "graphics card".
  int compute_units = 0;
  int64_t memory = 0, largest_buffer = 0;
  bool has_doubles = false, has_subnormal_floats = false;
  std::optional<std::string> fault{};  // Why it cannot be used at all.

  // By its number, or by a part of its name in any letter case.
  bool is_called(const std::string& words) const;
  std::optional<std::string> objection_to(Arithmetic arithmetic) const {
    return fault || has_doubles || arithmetic == Arithmetic::kFloats ? fault
                                                                     : "it has no doubles; add --arithmetic floats";
  }
  bool offers(Arithmetic arithmetic) const { return !objection_to(arithmetic); }
};

// Graphics cards first. Empty if there is no OpenCL, or no driver for it.
std::vector<DeviceInfo> list_devices();

// The first device that is so called and offers the arithmetic. Throws an InputError if
// the choice is at fault, and another error if the machine has no device.
DeviceInfo choose_device(const DeviceChoice& choice, const std::vector<DeviceInfo>& devices);

}  // namespace plunge::opencl
