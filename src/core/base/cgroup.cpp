// The files are described in cgroups(7), proc(5) and the kernel's admin-guide/cgroup-v2.
#include "core/base/cgroup.h"

#include <algorithm>
#include <cstdlib>

#include "core/base/files.h"
#include "core/base/text.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

constexpr int64_t kNoCgroupLimit = int64_t{1} << 60;  // Version 1 writes "none" as a number near 2^63.

std::string cgroup_file(const fs::path& file) { return try_read_file(file, kLargestTextFile).value_or(""); }

// Nothing for "max", -1 or an absent file.
std::optional<int64_t> limit_in(std::string_view text) {
  const int64_t value = std::strtoll(std::string(text).c_str(), nullptr, 10);
  return value > 0 && value < kNoCgroupLimit ? std::optional(value) : std::nullopt;
}

template <class Number>
void lower_to(std::optional<Number>& limit, std::optional<Number> other) {
  if (other && (!limit || *other < *limit)) limit = other;
}

std::optional<double> processors_of(std::string_view quota, std::string_view period) {
  const std::optional<int64_t> time = limit_in(quota), length = limit_in(period);
  if (!time || !length) return std::nullopt;
  return static_cast<double>(*time) / static_cast<double>(*length);
}

// From lines of "NAME VALUE".
std::optional<int64_t> statistic(const std::string& lines, const std::string& name) {
  const size_t found = ("\n" + lines).find("\n" + name + " ");
  return found == std::string::npos ? std::nullopt : limit_in(lines.substr(found + name.size()));
}

std::optional<int64_t> memory_left_in(const fs::path& group) {
  const std::string statistics = cgroup_file(group / "memory.stat");
  // This one counts the groups above those that a container can see.
  std::optional<int64_t> limit = statistic(statistics, "hierarchical_memory_limit");
  for (const char* const name : {"memory.max", "memory.high", "memory.limit_in_bytes"})
    lower_to(limit, limit_in(cgroup_file(group / name)));
  if (!limit) return std::nullopt;
  // Cached files count toward the limit too, but the kernel drops them to make room.
  const int64_t taken = statistic(statistics, "anon").value_or(statistic(statistics, "total_rss").value_or(0));
  return std::max<int64_t>(0, *limit - taken);
}

// No name has a meaning in both versions, so all are tried in every group.
void read_group(const fs::path& group, CgroupLimits& limits) {
  lower_to(limits.memory, memory_left_in(group));
  lower_to(limits.processors,
           processors_of(cgroup_file(group / "cpu.cfs_quota_us"), cgroup_file(group / "cpu.cfs_period_us")));
  const std::string both = cgroup_file(group / "cpu.max");
  if (const auto parts = words(both); parts.size() == 2) lower_to(limits.processors, processors_of(parts[0], parts[1]));
}

bool lists(std::string_view list, std::string_view name) {
  const std::vector<std::string_view> names = split(list, ',');
  return std::ranges::find(names, name) != names.end();
}

// From lines of "ID:CONTROLLERS:PATH". Version 2 has one group, whose list of controllers is empty.
std::optional<fs::path> own_group(std::string_view memberships, std::string_view controller) {
  for (const std::string_view line : words(memberships, "\n")) {
    const std::vector<std::string_view> fields = split(line, ':');
    if (fields.size() >= 3 && lists(fields[1], controller)) return line.substr(fields[0].size() + fields[1].size() + 2);
  }
  return std::nullopt;
}

fs::path mount_path(std::string_view escaped) { return replaced(replaced(escaped, "\\040", " "), "\\134", "\\"); }

// A mount shows the groups from `top` down, which in a container is often the process's own.
void read_groups(const fs::path& mount, const fs::path& top, const fs::path& own, CgroupLimits& limits) {
  const fs::path below = own.lexically_relative(top);
  if (below.empty() || *below.begin() == "..") return;
  fs::path group = mount;
  read_group(group, limits);
  for (const fs::path& name : below) read_group(group /= name, limits);
}

}  // namespace

CgroupLimits read_cgroup_limits(const fs::path& root) {
  const std::string memberships = cgroup_file(root / "proc/self/cgroup");
  const std::string mounts = cgroup_file(root / "proc/self/mountinfo");
  CgroupLimits limits;
  // Each line is "ID PARENT DEVICE TOP MOUNT ... - TYPE SOURCE OPTIONS".
  for (const std::string_view line : words(mounts, "\n")) {
    const std::vector<std::string_view> fields = split(line, ' ');
    if (fields.size() < 10) continue;
    const std::string_view type = fields[fields.size() - 3], options = fields.back();
    for (const std::string_view controller : {"", "memory", "cpu"}) {
      if (controller.empty() ? type != "cgroup2" : (type != "cgroup" || !lists(options, controller))) continue;
      if (const std::optional<fs::path> own = own_group(memberships, controller))
        read_groups(root / mount_path(fields[4]).relative_path(), mount_path(fields[3]), *own, limits);
    }
  }
  return limits;
}

}  // namespace plunge
