#pragma once

#include "apps/live/interval_queue.h"
#include "apps/live/settings.h"

namespace plunge::live {

// Finds dives and draws their key pictures into the queue, on the threads of the caller's TBB arena. It ends only by
// throwing, as when the task is stopped.
[[noreturn]] void produce(const Settings& settings, IntervalQueue& queue, const Task& task);

}  // namespace plunge::live
