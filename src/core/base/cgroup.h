#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace plunge {

// What a container or a batch system allows: the least over this process's control groups and those above them.
struct CgroupLimits {
  std::optional<int64_t> memory;     // The bytes that the group's processes have not yet taken.
  std::optional<double> processors;  // A quota of CPU time, which may be a fraction.
};

// Reads versions 1 and 2, or a mixture. `root` is the folder that holds proc/ and the mounts that it lists.
CgroupLimits read_cgroup_limits(const std::filesystem::path& root);

}  // namespace plunge
