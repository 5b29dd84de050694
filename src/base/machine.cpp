#include "base/machine.h"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "base/platform.h"

namespace plunge {
namespace {

// A thread's stack, its share of malloc's arenas, and the buffers that it works in.
constexpr int64_t kAddressSpacePerThread = int64_t{64} << 20;
constexpr int64_t kMemoryPerThread = int64_t{16} << 20;

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

std::optional<int64_t> resource_limit(int resource) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
  return static_cast<int64_t>(limit.rlim_cur);
}

const CgroupLimits& own_cgroup_limits() {
  static const CgroupLimits limits =
      platform::cgroup_root().empty() ? CgroupLimits() : read_cgroup_limits(platform::cgroup_root());
  return limits;
}

}  // namespace

double process_cpu_seconds() { return seconds_on(CLOCK_PROCESS_CPUTIME_ID); }
double thread_cpu_seconds() { return seconds_on(CLOCK_THREAD_CPUTIME_ID); }
int64_t peak_memory() { return platform::peak_resident_memory(); }

Allowance Allowance::now() {
  Allowance allowance{.free_memory = platform::free_memory(), .cgroup = own_cgroup_limits()};
  if (const std::optional<int64_t> limit = resource_limit(RLIMIT_AS))
    allowance.address_space = std::max<int64_t>(0, *limit - platform::address_space_in_use());
  allowance.data = resource_limit(RLIMIT_DATA);
  return allowance;
}

MemoryLimit Allowance::memory() const {
  MemoryLimit least{free_memory, "this machine's free memory"};
  const auto consider = [&](std::optional<int64_t> bytes, std::string_view source) {
    if (bytes && *bytes < least.bytes) least = {*bytes, source};
  };
  consider(cgroup.memory, "the memory limit of this container or job");
  consider(address_space, "`ulimit -v`");
  consider(data, "`ulimit -d`");
  return least;
}

int Allowance::threads(int processors) const {
  int64_t count = processors;
  if (cgroup.processors) count = std::min<int64_t>(count, std::llround(std::ceil(*cgroup.processors)));
  if (cgroup.memory) count = std::min(count, *cgroup.memory / kMemoryPerThread);
  for (const std::optional<int64_t> bytes : {address_space, data})
    if (bytes) count = std::min(count, *bytes / kAddressSpacePerThread);
  return static_cast<int>(std::max<int64_t>(1, count));
}

int64_t usable_memory() { return Allowance::now().memory().bytes; }

}  // namespace plunge
