#pragma once

#include <algorithm>
#include <cstdint>

namespace plunge::opencl {

// Chooses how much work each point may do in a launch. A desktop stands still during a launch, and its watchdog resets
// a card after about two seconds, so launches are kept near kSeconds. No count depends on this.
class LaunchPacer {
 public:
  static constexpr double kSeconds = 0.025;

  uint32_t allowance(int64_t points) const {
    return static_cast<uint32_t>(std::clamp(work_ / static_cast<double>(points), kLeastAllowance, kMostAllowance));
  }

  // After a launch in which `paused` of the points used all of their allowance. One in which most ended early may be
  // quick without the device being so, and proves nothing.
  void note(int64_t points, int64_t paused, double seconds) {
    const double affordable = static_cast<double>(points) * allowance(points) * kSeconds / std::max(seconds, 1e-6);
    if (seconds > kSeconds)
      work_ = affordable;
    else if (2 * paused >= points)
      work_ = std::clamp(affordable, work_, 2 * work_);
  }

 private:
  // A lone point on a card takes up to a microsecond a step.
  static constexpr double kLeastAllowance = 64, kMostAllowance = 1 << 15;

  double work_ = 1 << 22;  // Of all points in a launch.
};

}  // namespace plunge::opencl
