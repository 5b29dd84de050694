#pragma once

#include "base/threads.h"
#include "cli/command.h"

namespace plunge {

// Options that several commands share, each with its reader.
Option scene_option();

Option threads_option();
// Keep the result for as long as the work goes on.
[[nodiscard]] ThreadLimit limit_threads(const Arguments& arguments);

}  // namespace plunge
