#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <thread>

namespace plunge {

// Runs one of a step's two products beside the other. A step takes microseconds, which is too short for a task
// scheduler, and the scheduler's threads are as a rule blocked, waiting for this very orbit.
class SecondThread {
 public:
  // From this precision up, a product takes many times as long as handing it over.
  static constexpr int64_t kLeastBits = 16384;

  // Starts a thread only if `bits` makes it pay, and more than one thread is allowed.
  explicit SecondThread(int64_t bits);
  SecondThread(const SecondThread&) = delete;
  SecondThread& operator=(const SecondThread&) = delete;
  ~SecondThread();

  // Calls both, which must not throw, nor write what the other reads.
  template <class First, class Second>
  void run_both(const First& first, const Second& second) {
    if (thread_.joinable()) return share(std::cref(first), std::cref(second));
    first();
    second();
  }

 private:
  enum State : int { kIdle, kOffered, kTaken, kQuitting };

  void share(const std::function<void()>& first, const std::function<void()>& second);
  void serve();
  void set(State state);
  void wait_while(State state) const;

  std::atomic<State> state_ = kIdle;
  const std::function<void()>* offer_ = nullptr;
  std::thread thread_;
};

}  // namespace plunge
