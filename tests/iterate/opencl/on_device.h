#pragma once

#include <gtest/gtest.h>

#include <map>

#include "iterate/opencl/open_device.h"
#include "support/sanitized.h"

namespace plunge {

// Tests that need a device, once for each arithmetic. They use the first that the machine has, which is usually PoCL.
class OnDevice : public testing::TestWithParam<Arithmetic> {
 protected:
  void SetUp() override {
    if (kSanitized) GTEST_SKIP() << "drivers leak, and their kernels are not instrumented";
    const std::vector<opencl::DeviceInfo> devices = opencl::list_devices();
    if (devices.empty() || !devices[0].offers(GetParam())) GTEST_SKIP() << "no OpenCL device; install pocl-opencl-icd";
  }

  static std::shared_ptr<Device> device_with(const opencl::DeviceOptions& options, Arithmetic arithmetic = GetParam()) {
    return opencl::open_device(opencl::list_devices()[0], arithmetic, options);
  }
  // Shared by the tests of a suite, as it takes a while to open.
  static std::shared_ptr<Device> device(Arithmetic arithmetic = GetParam()) {
    std::shared_ptr<Device>& device = devices_[arithmetic];
    return device ? device : device = device_with({}, arithmetic);
  }
  static void TearDownTestSuite() { devices_.clear(); }

 private:
  static inline std::map<Arithmetic, std::shared_ptr<Device>> devices_;
};

}  // namespace plunge
