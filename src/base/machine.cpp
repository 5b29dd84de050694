#include "base/machine.h"

#include <cstdlib>
#include <ctime>

#include "base/files.h"

namespace plunge {
namespace {

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

// The rest of the line after `label` in one of the kernel's files; empty if there is none.
std::string kernel_line(const std::filesystem::path& file, std::string_view label) {
  const std::string text = try_read_file(file, 1 << 20).value_or("");
  const size_t found = text.find(label);
  if (found == std::string::npos) return "";
  const size_t start = found + label.size();
  return text.substr(start, text.find('\n', start) - start);
}

int64_t kernel_number(const std::filesystem::path& file, std::string_view label) {
  return std::strtoll(kernel_line(file, label).c_str(), nullptr, 10);
}

}  // namespace

double process_cpu_seconds() { return seconds_on(CLOCK_PROCESS_CPUTIME_ID); }
double thread_cpu_seconds() { return seconds_on(CLOCK_THREAD_CPUTIME_ID); }

// getrusage() would count the memory of the program that started this one.
int64_t peak_memory() { return 1024 * kernel_number("/proc/self/status", "VmHWM:"); }

int64_t usable_memory() {
  int64_t bytes = 1024 * kernel_number("/proc/meminfo", "MemAvailable:");
  for (std::filesystem::path group = kernel_line("/proc/self/cgroup", "0::/");; group = group.parent_path()) {
    const int64_t limit = kernel_number("/sys/fs/cgroup" / group / "memory.max", "");
    if (limit > 0) bytes = std::min(bytes, limit);
    if (!group.has_relative_path()) return bytes;
  }
}

}  // namespace plunge
