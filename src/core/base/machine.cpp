#include "core/base/machine.h"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "core/base/platform.h"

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

std::optional<int64_t> left_under(int resource, int64_t in_use) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
  return std::max<int64_t>(0, static_cast<int64_t>(limit.rlim_cur) - in_use);
}

// Reading the groups takes dozens of files. So it is done once, and after that only this process is followed.
CgroupLimits cgroup_limits(int64_t heap) {
  static const CgroupLimits first =
      platform::cgroup_root().empty() ? CgroupLimits() : read_cgroup_limits(platform::cgroup_root());
  static const int64_t first_heap = heap;
  CgroupLimits limits = first;
  if (limits.memory) limits.memory = std::max<int64_t>(0, *limits.memory + first_heap - heap);
  return limits;
}

}  // namespace

double process_cpu_seconds() { return seconds_on(CLOCK_PROCESS_CPUTIME_ID); }
double thread_cpu_seconds() { return seconds_on(CLOCK_THREAD_CPUTIME_ID); }
int64_t peak_memory() { return platform::peak_resident_memory(); }

Allowance Allowance::now() {
  const platform::MemoryInUse used = platform::memory_in_use();
  return {.free_memory = platform::free_memory(),
          .cgroup = cgroup_limits(used.resident_heap),
          .address_space = left_under(RLIMIT_AS, used.address_space),
          .data = left_under(RLIMIT_DATA, used.data)};
}

std::optional<int64_t> Allowance::addresses() const {
  if (address_space && data) return std::min(address_space, data);
  return address_space ? address_space : data;
}

MemoryLimit Allowance::memory() const {
  MemoryLimit least{free_memory, "this machine"};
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
  if (const std::optional<int64_t> bytes = addresses()) count = std::min(count, *bytes / kAddressSpacePerThread);
  return static_cast<int>(std::max<int64_t>(1, count));
}

int64_t usable_memory() { return Allowance::now().memory().bytes; }

}  // namespace plunge
