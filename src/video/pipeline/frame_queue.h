#pragma once

#include <condition_variable>
#include <mutex>
#include <vector>

#include "video/pipeline/frame_sink.h"

namespace plunge {

// A ring of frames between one thread that fills them and one that empties them.
class FrameQueue {
 public:
  explicit FrameQueue(size_t length) : frames_(length) {}

  QueuedFrame& wait_for_empty(const Task& task) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, task.stop, [&] { return filled_ - emptied_ < frames_.size(); });
    task.check();
    return frames_[filled_ % frames_.size()];
  }
  // Null once the queue is closed and drained.
  const QueuedFrame* wait_for_full(const Task& task) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, task.stop, [&] { return emptied_ < filled_ || closed_ > 0; });
    task.check();
    return emptied_ < filled_ ? &frames_[emptied_ % frames_.size()] : nullptr;
  }
  void mark_filled() { advance(filled_); }
  void mark_emptied() { advance(emptied_); }
  void close() { advance(closed_); }

 private:
  void advance(size_t& counter) {
    const std::lock_guard lock(mutex_);
    ++counter;
    changed_.notify_all();
  }

  std::vector<QueuedFrame> frames_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  size_t filled_ = 0, emptied_ = 0, closed_ = 0;
};

}  // namespace plunge
