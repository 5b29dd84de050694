#pragma once

#include "apps/live/interval_queue.h"

namespace plunge::live {

// Moves through the intervals of a queue. As they run short it slows down, so that no frame has to wait for one.
class Playhead {
 public:
  // Waits for the first interval.
  Playhead(IntervalQueue& queue, const Task& task) : queue_(queue), interval_(queue.pop(task)) {}

  // At full pace, it moves on by so many intervals.
  void advance(double intervals) {
    const double ahead = static_cast<double>(queue_.size()) + 1 - progress_;
    pace_ = std::min({1.0, ahead, pace_ + intervals});
    progress_ += std::min(pace_ * intervals, ahead);
    for (; progress_ >= 1 && queue_.size() > 0; progress_ -= 1) interval_ = queue_.pop({});
  }

  const Interval& interval() const { return interval_; }
  double progress() const { return progress_; }
  // From 0, when it stands still, to 1.
  double pace() const { return pace_; }

 private:
  IntervalQueue& queue_;
  Interval interval_;
  double progress_ = 0, pace_ = 0;
};

}  // namespace plunge::live
