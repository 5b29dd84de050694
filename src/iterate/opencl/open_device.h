#pragma once

#include <functional>
#include <memory>

#include "iterate/opencl/device_list.h"
#include "iterate/sampler/device.h"

namespace plunge::opencl {

struct DeviceOptions {
  // Takes a line worth logging, on any thread.
  std::function<void(std::string_view)> note{};
  // The most memory for each stream's orbits. It changes no count.
  int64_t heap_bytes = int64_t{512} << 20;
  // In steps. A point that takes more goes to the processor, which is quicker for a lone point, can prove it to be
  // inside, and stores its progress.
  uint32_t most_work = 1 << 24;
};

// Builds the kernel for a device, and tests it. Throws an error that names the device if either fails.
std::shared_ptr<Device> open_device(const DeviceInfo& info, Arithmetic arithmetic, const DeviceOptions& options = {});

// The same for the device that is chosen, which it notes. Null if that is the processor.
std::shared_ptr<Device> open_device(const DeviceChoice& choice, const std::function<void(std::string_view)>& note);

}  // namespace plunge::opencl
