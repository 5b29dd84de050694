#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string_view>

#include "core/base/cgroup.h"

// What this process has used, and may use.
namespace plunge {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

double process_cpu_seconds();
double thread_cpu_seconds();
int64_t peak_memory();

struct MemoryLimit {
  int64_t bytes = 0;
  std::string_view source;  // For messages, such as "`ulimit -v`" or "this machine".
};

// What the machine, a container, a batch system and the shell leave to this process. Sizes are in bytes.
struct Allowance {
  int64_t free_memory = 0;
  CgroupLimits cgroup{};
  std::optional<int64_t> address_space{};  // What is left under `ulimit -v`.
  std::optional<int64_t> data{};           // And under `ulimit -d`.

  static Allowance now();
  // The tighter of the shell's two limits, which count memory that is reserved as well as memory that is used.
  std::optional<int64_t> addresses() const;
  // The tightest of all.
  MemoryLimit memory() const;
  // How many of `processors` are worth a thread.
  int threads(int processors) const;
};

// The bytes of the tightest limit now.
int64_t usable_memory();

}  // namespace plunge
