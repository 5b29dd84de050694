#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>

#include "core/base/task.h"
#include "iterate/opencl/orbit_heap.h"

namespace plunge::opencl {

// Up to kSlotPoints points on their way through a device.
struct PointJob {
  DeviceJob header{};  // The stream fills in its addresses, and how far it is.
  const OrbitSet* orbits = nullptr;
  std::vector<DevicePair> seeds{};
  std::stop_token stop{};

  // By point. A tail has kTailValues values, from the latest back.
  std::vector<DeviceOutcome> outcomes{};
  std::vector<DevicePair> tails{};
};

// Takes jobs from the threads that fill tiles to the streams that run them.
class JobQueue {
 public:
  struct Entry {
    PointJob* job = nullptr;
    std::promise<void> done{};
  };

  explicit JobQueue(std::string device_name) : device_name_(std::move(device_name)) {}

  // Waits until the job is done. Throws what ended it early.
  void run(PointJob& job);

  // The oldest jobs, and no more than `most`. If `wait`, it returns none only when it is stopped.
  std::vector<Entry> take(size_t most, bool wait, const std::stop_token& stop);

 private:
  std::string device_name_;
  std::mutex mutex_;
  std::condition_variable_any added_;
  std::deque<Entry> waiting_;
};

}  // namespace plunge::opencl
