#include <gtest/gtest.h>

#include <map>

#include "core/base/files.h"
#include "core/base/machine.h"
#include "core/base/memory.h"
#include "support/scratch_folder.h"

namespace plunge {
namespace {

constexpr int64_t kGibibyte = int64_t{1} << 30;

CgroupLimits limits_of(const std::map<std::string, std::string>& files) {
  const ScratchFolder root;
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    write_file(root / name, text + "\n");
  }
  return read_cgroup_limits(root.path());
}

TEST(Cgroups, Version2TakesTheLeastOfAGroupAndThoseAbove) {
  const CgroupLimits limits =
      limits_of({{"proc/self/cgroup", "0::/slurm/job:7/step"},
                 {"proc/self/mountinfo", "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate"},
                 {"sys/fs/cgroup/slurm/memory.max", "9000"},
                 {"sys/fs/cgroup/slurm/cpu.max", "250000 100000"},
                 {"sys/fs/cgroup/slurm/job:7/memory.high", "5000"},
                 {"sys/fs/cgroup/slurm/job:7/step/memory.max", "max"},
                 {"sys/fs/cgroup/slurm/job:7/memory.stat", "inactive_anon 7\nanon 1000\nfile 3000"},
                 {"sys/fs/cgroup/slurm/job:7/step/cpu.max", "max 100000"},
                 {"sys/fs/cgroup/slurm/other/memory.max", "10"}});
  EXPECT_EQ(limits.memory, 4000);
  EXPECT_EQ(limits.processors, 2.5);
}

TEST(Cgroups, Version1InAContainerIsMountedAtItsOwnGroup) {
  const CgroupLimits limits =
      limits_of({{"proc/self/cgroup", "5:cpuset:/\n4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/"},
                 {"proc/self/mountinfo",
                  "35 32 0:32 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
                  "36 32 0:33 /docker/abc /my\\040groups/memory rw - cgroup cgroup rw,memory\n"
                  "37 32 0:34 /docker/abc /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct"},
                 {"my groups/memory/memory.limit_in_bytes", "8192"},
                 {"my groups/memory/memory.stat",
                  "cache 1\ntotal_rss 96\nhierarchical_memory_limit 4096\nhierarchical_memsw_limit 1"},
                 {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000"},
                 {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000"}});
  EXPECT_EQ(limits.memory, 4000);
  EXPECT_EQ(limits.processors, 0.5);
}

TEST(Cgroups, NoLimitIsNotALimit) {
  const CgroupLimits limits = limits_of({{"proc/self/cgroup", "4:cpu,memory:/job"},
                                         {"proc/self/mountinfo", "36 32 0:33 / /v1 rw - cgroup none rw,cpu,memory"},
                                         {"v1/job/memory.limit_in_bytes", "9223372036854771712"},
                                         {"v1/job/cpu.cfs_quota_us", "-1"},
                                         {"v1/job/cpu.cfs_period_us", "100000"}});
  EXPECT_FALSE(limits.memory || limits.processors);
  EXPECT_FALSE(limits_of({}).memory);
}

TEST(Allowance, TheTightestLimitRulesAndIsNamed) {
  Allowance allowance{.free_memory = 64 * kGibibyte};
  EXPECT_EQ(allowance.threads(128), 128);
  allowance.cgroup = {.memory = 8 * kGibibyte, .processors = 40.2};
  EXPECT_EQ(allowance.threads(128), 41);
  EXPECT_EQ(allowance.threads(4), 4);
  EXPECT_EQ(allowance.memory().bytes, 8 * kGibibyte);
  allowance.address_space = kGibibyte;
  EXPECT_EQ(allowance.threads(128), 16);
  EXPECT_EQ(allowance.memory().source, "`ulimit -v`");
  allowance.address_space = 0;
  EXPECT_EQ(allowance.threads(128), 1);
}

TEST(OutOfMemory, NamesTheInnermostNeed) {
  try {
    needing_memory_for("a frame", [] { needing_memory_for("an orbit", [] { throw std::bad_alloc(); }); });
    FAIL();
  } catch (const OutOfMemory& error) {
    EXPECT_STREQ(error.what(), "out of memory for an orbit");
  }
}

}  // namespace
}  // namespace plunge
