#include "iterate/opencl/job_queue.h"

#include <fmt/format.h>

#include <cassert>

#include "iterate/sampler/tile_threads.h"

namespace plunge::opencl {

void JobQueue::run(PointJob& job) {
  assert(!job.seeds.empty() && job.seeds.size() <= kSlotPoints);
  job.outcomes.resize(job.seeds.size());
  job.tails.resize(job.header.wants_tails != 0 ? job.seeds.size() * kTailValues : 0);
  std::future<void> done;
  {
    const std::scoped_lock lock(mutex_);
    done = waiting_.emplace_back(Entry{&job}).done.get_future();
  }
  added_.notify_one();
  const TileThreads::Waiting waiting;
  try {
    done.get();
  } catch (const OpenClError& error) {
    throw std::runtime_error(
        fmt::format("the OpenCL device {} stopped: {}; what is finished is kept, and the same command carries on",
                    device_name_, error.what()));
  }
}

std::vector<JobQueue::Entry> JobQueue::take(size_t most, bool wait, const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  if (wait) added_.wait(lock, stop, [this] { return !waiting_.empty(); });
  std::vector<Entry> taken;
  for (; taken.size() < most && !waiting_.empty(); waiting_.pop_front()) taken.push_back(std::move(waiting_.front()));
  return taken;
}

}  // namespace plunge::opencl
