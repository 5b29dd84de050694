#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace plunge {

// Threads that fill tiles for a device. A card needs far more tiles at once than the processor has threads, and whoever
// fills a tile waits for its batches. So these threads are many, but only a few at a time are not waiting.
class TileThreads {
 public:
  // While it lives, this thread lets another run in its place. On other threads than these it does nothing.
  class Waiting {
   public:
    Waiting();
    ~Waiting();
    Waiting(const Waiting&) = delete;
    Waiting& operator=(const Waiting&) = delete;
  };

  TileThreads(size_t count, int most_running);

  size_t size() const { return threads_.size(); }
  // Calls work(i) for each i below `count`. After a failure it begins no more, and throws that when the rest are over.
  void for_each(size_t count, const std::function<void(size_t)>& work);

 private:
  struct Loop;

  void serve(const std::stop_token& stop);
  void take_turn();
  void end_turn();

  std::mutex mutex_;
  std::condition_variable_any added_;
  std::condition_variable ended_, turn_ended_;
  std::deque<Loop*> loops_;  // Those with calls that have not begun.
  int free_turns_;
  std::vector<std::jthread> threads_;
};

}  // namespace plunge
