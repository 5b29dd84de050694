#pragma once

#include <chrono>
#include <cstdint>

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
// The bytes that are free, or the limit that a container or a batch system sets if that is less.
int64_t usable_memory();

}  // namespace plunge
