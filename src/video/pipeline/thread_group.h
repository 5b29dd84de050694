#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "core/base/task.h"

namespace plunge {

// Threads that stop together: the first failure stops the others, and is the one that is thrown.
class ThreadGroup {
 public:
  explicit ThreadGroup(const Task& task)
      : task_{source_.get_token(), task.on_progress}, link_(task.stop, Stopper{source_}) {}
  ~ThreadGroup() { source_.request_stop(); }

  void start(std::function<void(const Task&)> work) {
    const std::lock_guard lock(mutex_);
    threads_.emplace_back([this, work = std::move(work)] { run(work); });
    ++working_;
  }
  bool finishes_within(std::chrono::milliseconds time) {
    std::unique_lock lock(mutex_);
    if (!finished_.wait_for(lock, time, [&] { return working_ == 0; })) return false;
    if (failure_) std::rethrow_exception(failure_);
    return true;
  }

 private:
  struct Stopper {
    std::stop_source source;
    void operator()() { source.request_stop(); }
  };

  void run(const std::function<void(const Task&)>& work) {
    std::exception_ptr failure;
    try {
      work(task_);
    } catch (...) {
      failure = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = failure;
    if (failure) source_.request_stop();
    --working_;
    finished_.notify_all();
  }

  std::stop_source source_;
  Task task_;
  std::stop_callback<Stopper> link_;
  std::mutex mutex_;
  std::condition_variable finished_;
  int working_ = 0;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;
};

}  // namespace plunge
