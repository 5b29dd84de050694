#include "cli/signals.h"

#include <semaphore.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

namespace plunge {
namespace {

constexpr std::chrono::milliseconds kGrace{1500};

std::atomic<int> caught{0};
sem_t arrival;  // A handler may post a semaphore, but may not run a stop_source's callbacks.

std::stop_source& source() {
  static std::stop_source one;
  return one;
}

void on_signal(int number) {
  caught = number;
  sem_post(&arrival);
}

}  // namespace

void catch_signals() {
  sem_init(&arrival, 0, 0);
  std::thread([stop = source()]() mutable {
    while (sem_wait(&arrival) != 0) {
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
