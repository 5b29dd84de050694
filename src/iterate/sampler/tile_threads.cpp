#include "iterate/sampler/tile_threads.h"

namespace plunge {
namespace {

thread_local TileThreads* own_tile_threads = nullptr;

}  // namespace

struct TileThreads::Loop {
  const std::function<void(size_t)>& work;
  size_t count, begun = 0, ended = 0;
  std::exception_ptr failure{};
};

TileThreads::Waiting::Waiting() {
  if (own_tile_threads != nullptr) own_tile_threads->end_turn();
}

TileThreads::Waiting::~Waiting() {
  if (own_tile_threads != nullptr) own_tile_threads->take_turn();
}

TileThreads::TileThreads(size_t count, int most_running) : free_turns_(most_running) {
  while (threads_.size() < count) threads_.emplace_back([this](const std::stop_token& stop) { serve(stop); });
}

void TileThreads::for_each(size_t count, const std::function<void(size_t)>& work) {
  if (count == 0) return;
  Loop loop{.work = work, .count = count};
  std::unique_lock lock(mutex_);
  loops_.push_back(&loop);
  added_.notify_all();
  ended_.wait(lock, [&loop] { return loop.ended == loop.count; });
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void TileThreads::serve(const std::stop_token& stop) {
  own_tile_threads = this;
  std::unique_lock lock(mutex_);
  while (added_.wait(lock, stop, [this] { return !loops_.empty(); })) {
    Loop& loop = *loops_.front();
    const size_t index = loop.begun++;
    if (loop.begun == loop.count) loops_.pop_front();
    if (!loop.failure) {
      lock.unlock();
      take_turn();
      std::exception_ptr failure;
      try {
        loop.work(index);
      } catch (...) {
        failure = std::current_exception();
      }
      end_turn();
      lock.lock();
      if (!loop.failure) loop.failure = failure;
    }
    if (++loop.ended == loop.count) ended_.notify_all();
  }
}

void TileThreads::take_turn() {
  std::unique_lock lock(mutex_);
  turn_ended_.wait(lock, [this] { return free_turns_ > 0; });
  --free_turns_;
}

void TileThreads::end_turn() {
  const std::scoped_lock lock(mutex_);
  ++free_turns_;
  turn_ended_.notify_one();
}

}  // namespace plunge
