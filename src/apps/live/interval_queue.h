#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <optional>

#include "apps/live/key_picture.h"

namespace plunge::live {

// From the thread that draws key pictures to the one that shows frames.
class IntervalQueue {
 public:
  // Two octaves, so that an octave which is dearer than the last does not slow the zoom.
  static constexpr size_t kCapacity = 6;

  // Waits for room.
  void push(Interval interval, const Task& task) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, task.stop, [this] { return intervals_.size() < kCapacity; });
    task.check();
    intervals_.push_back(std::move(interval));
    changed_.notify_all();
  }
  // pop() and size() will throw this.
  void fail(std::exception_ptr failure) {
    const std::scoped_lock lock(mutex_);
    failure_ = std::move(failure);
    changed_.notify_all();
  }

  // Waits for one.
  Interval pop(const Task& task) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, task.stop, [this] { return failure_ || !intervals_.empty(); });
    task.check();
    if (failure_) std::rethrow_exception(failure_);
    Interval interval = std::move(intervals_.front());
    intervals_.pop_front();
    changed_.notify_all();
    return interval;
  }
  size_t size() const {
    const std::scoped_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    return intervals_.size();
  }

 private:
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Interval> intervals_;
  std::exception_ptr failure_;
};

}  // namespace plunge::live
