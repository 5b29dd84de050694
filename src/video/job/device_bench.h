#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "iterate/sampler/device.h"

namespace plunge {

// In samples a second on the clock, for the same tiles of a 1080p picture.
struct DeviceSpeed {
  std::string_view view;
  double device = 0, processor = 0;
};

// Times a device beside all of the processor's threads, on a few kinds of view. It takes some seconds.
std::vector<DeviceSpeed> bench_device(const std::shared_ptr<Device>& device, const Task& task);

}  // namespace plunge
