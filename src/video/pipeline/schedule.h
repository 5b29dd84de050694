#pragma once

#include <algorithm>
#include <mutex>
#include <optional>
#include <vector>

#include "core/base/size.h"

namespace plunge {

// Deals out items 0 to count - 1. Each lane works through a range of neighbours, as those share samples; one that has
// finished takes the far half of the longest range that is left.
class Schedule {
 public:
  // Starting elsewhere costs a frame's worth of samples, so fewer than `least_taken` items never change lanes.
  Schedule(int64_t count, int lanes, int64_t least_taken) : least_taken_(std::max<int64_t>(1, least_taken)) {
    for (int lane = 0; lane < lanes; ++lane) ranges_.push_back({count * lane / lanes, count * (lane + 1) / lanes});
  }

  std::optional<int64_t> next(int lane) {
    const std::lock_guard lock(mutex_);
    Range& own = ranges_[lane];
    if (own.size() == 0) {
      Range& longest = *std::ranges::max_element(ranges_, {}, &Range::size);
      const int64_t half = (longest.size() + 1) / 2;
      if (half < least_taken_) return std::nullopt;
      own = {longest.end - half, longest.end};
      longest.end -= half;
    }
    return own.first++;
  }

 private:
  std::mutex mutex_;
  std::vector<Range> ranges_;
  int64_t least_taken_;
};

}  // namespace plunge
