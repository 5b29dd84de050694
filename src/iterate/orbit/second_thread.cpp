#include "iterate/orbit/second_thread.h"

#include "core/base/threads.h"

namespace plunge {

SecondThread::SecondThread(int64_t bits) {
  if (bits >= kLeastBits && allowed_threads() > 1) thread_ = std::thread(&SecondThread::serve, this);
}

SecondThread::~SecondThread() {
  if (!thread_.joinable()) return;
  set(kQuitting);
  thread_.join();
}

void SecondThread::share(const std::function<void()>& first, const std::function<void()>& second) {
  offer_ = &second;
  set(kOffered);
  first();
  // On a busy machine the other thread may not have run at all. Then the offer is taken back.
  if (State offered = kOffered; state_.compare_exchange_strong(offered, kIdle)) return second();
  wait_while(kTaken);
}

void SecondThread::serve() {
  for (;;) {
    wait_while(kIdle);
    if (State seen = kOffered; state_.compare_exchange_strong(seen, kTaken)) {
      (*offer_)();
      set(kIdle);
    } else if (seen == kQuitting) {
      return;
    }
  }
}

void SecondThread::set(State state) {
  state_ = state;
  state_.notify_all();
}

// Waking from sleep takes longer than most waits, so it polls first.
void SecondThread::wait_while(State state) const {
  constexpr int kPolls = 128;
  for (int poll = 0; poll < kPolls && state_ == state; ++poll) std::this_thread::yield();
  state_.wait(state);
}

}  // namespace plunge
