#include "core/base/threads.h"

#include <tbb/global_control.h>
#include <tbb/info.h>

#include "core/base/machine.h"

namespace plunge {

struct ThreadLimit::Control : tbb::global_control {
  explicit Control(int threads) : tbb::global_control(max_allowed_parallelism, threads) {}
};

ThreadLimit::ThreadLimit(int threads)
    : control_(std::make_unique<Control>(threads > 0 ? threads
                                                     : Allowance::now().threads(tbb::info::default_concurrency()))) {}
ThreadLimit::~ThreadLimit() = default;

int allowed_threads() {
  return static_cast<int>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

}  // namespace plunge
