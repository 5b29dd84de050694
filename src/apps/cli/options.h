#pragma once

#include "apps/cli/command.h"
#include "core/base/threads.h"
#include "iterate/sampler/device_choice.h"

namespace plunge {

// Options that several commands share, each with its reader.
Option scene_option();

Option threads_option();
// Keep the result for as long as the work goes on.
[[nodiscard]] ThreadLimit limit_threads(const Arguments& arguments);

// --device and --arithmetic.
std::vector<Option> device_options();
DeviceChoice read_device(const Arguments& arguments);

}  // namespace plunge
