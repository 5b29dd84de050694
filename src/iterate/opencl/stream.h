#pragma once

#include <thread>

#include "iterate/opencl/job_queue.h"
#include "iterate/opencl/launch_pacer.h"

namespace plunge::opencl {

// A command queue with buffers of its own, and a thread that keeps it busy. Every launch carries on all the jobs that
// are in its slots, and a job that ends gives its slot to the next. A device has two streams, so that one's kernel runs
// during the other's transfers.
class JobStream {
 public:
  // What one slot takes of its largest buffer, and of all.
  static constexpr int64_t kLargestSlotBytes = int64_t{kSlotPoints} * kTailValues * sizeof(DevicePair);
  static constexpr int64_t kSlotBytes =
      kLargestSlotBytes + kSlotPoints * (sizeof(DevicePair) + sizeof(DevicePoint) + sizeof(DeviceOutcome) + 8);

  JobStream(const KernelProgram& program, JobQueue& jobs, size_t slots, int64_t heap_bytes);

 private:
  void serve(const std::stop_token& stop);
  void admit(const std::stop_token& stop);
  void provide_orbits();
  void launch();
  void deliver();
  void fail_all(const std::exception_ptr& failure);
  // Neither waits.
  void write(cl_mem buffer, size_t offset, const void* data, size_t bytes);
  void read(cl_mem buffer, size_t offset, void* data, size_t bytes);
  template <class Enqueue, class... Arguments>
  void enqueue(std::string_view action, Enqueue function, Arguments... arguments);
  // Waits for all that was enqueued, and throws if any of it failed.
  void finish();

  JobQueue& jobs_;
  Owned<cl_command_queue> queue_;
  Owned<cl_kernel> kernel_;
  size_t group_size_;
  OrbitHeap heap_;
  Owned<cl_mem> headers_, seeds_, points_, outcomes_, tails_, running_, still_running_, report_;

  std::vector<JobQueue::Entry> slots_;  // A free one has no job.
  std::vector<DeviceJob> slot_headers_;
  DeviceReport last_report_{};
  std::vector<std::pair<Owned<cl_event>, std::string_view>> enqueued_;  // With the action of each.
  LaunchPacer pacer_;
  std::jthread thread_;
};

}  // namespace plunge::opencl
