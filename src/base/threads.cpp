#include "base/threads.h"

#include <tbb/global_control.h>

namespace plunge {

struct ThreadLimit::Control : tbb::global_control {
  explicit Control(int threads) : tbb::global_control(max_allowed_parallelism, threads) {}
};

ThreadLimit::ThreadLimit(int threads) : control_(threads > 0 ? std::make_unique<Control>(threads) : nullptr) {}
ThreadLimit::~ThreadLimit() = default;

int allowed_threads() {
  return static_cast<int>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

}  // namespace plunge
