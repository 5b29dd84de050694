#include "apps/cli/signals.h"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <thread>

#include "core/base/platform.h"

namespace plunge {
namespace {

constexpr std::chrono::milliseconds kGrace{1500};

std::atomic<int> caught{0};
std::array<int, 2> arrival;  // A handler may write to a pipe, but may not run a stop_source's callbacks.

std::stop_source& source() {
  static std::stop_source one;
  return one;
}

void on_signal(int number) {
  const int interrupted_errno = errno;
  if (caught.exchange(number) == 0 && write(arrival[1], "!", 1) != 1) pass_signal_on();
  errno = interrupted_errno;
}

}  // namespace

void catch_signals() {
  arrival = platform::make_pipe();
  std::thread([stop = source()]() mutable {
    char sign = 0;
    while (read(arrival[0], &sign, 1) < 0 && errno == EINTR) {
    }
    stop.request_stop();
    std::this_thread::sleep_for(kGrace);
    pass_signal_on();
  }).detach();
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // Under nohup.
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then an error like a full disk.
}

std::stop_token interruption() { return source().get_token(); }

void pass_signal_on() {
  if (caught == 0) return;
  std::signal(caught, SIG_DFL);
  std::raise(caught);
}

}  // namespace plunge
