#pragma once

#include "apps/cli/command.h"
#include "core/base/threads.h"
#include "iterate/sampler/device_choice.h"
#include "scene/palettes/looks.h"

namespace plunge {

// Options that several commands share, each with its reader.
Option scene_option();

Option threads_option();
// Keep the result for as long as the work goes on.
[[nodiscard]] ThreadLimit limit_threads(const Arguments& arguments);

// In seconds, and at least `least`.
std::optional<double> read_time(const Arguments& arguments, std::string_view name, double least = 0);
// The built-in look that an option names, in any spelling. Null if the option is not given.
const NamedLook* read_named_look(const Arguments& arguments, std::string_view name);

// --device and --arithmetic.
std::vector<Option> device_options();
DeviceChoice read_device(const Arguments& arguments);

}  // namespace plunge
