#include "iterate/opencl/stream.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/machine.h"

namespace plunge::opencl {
namespace {

// A whole wavefront on any card. It never varies, as some drivers compile the kernel again for each size.
size_t group_size_for(cl_kernel kernel, cl_device_id device) {
  constexpr size_t kUsual = 64;
  size_t most = 1;
  check(cl().GetKernelWorkGroupInfo(kernel, device, CL_KERNEL_WORK_GROUP_SIZE, sizeof most, &most, nullptr),
        "loading the kernel");
  return std::min(kUsual, most);
}

}  // namespace

JobStream::JobStream(const KernelProgram& program, JobQueue& jobs, size_t slots, int64_t heap_bytes)
    : jobs_(jobs),
      queue_(create("opening a queue", cl().CreateCommandQueue, program.context.get(), program.device, 0)),
      kernel_(create("loading the kernel", cl().CreateKernel, program.program.get(), "iterate")),
      group_size_(group_size_for(kernel_.get(), program.device)),
      heap_(program, queue_.get(), heap_bytes),
      headers_(program.make_buffer(slots * sizeof(DeviceJob), CL_MEM_READ_ONLY)),
      seeds_(program.make_buffer(slots * kSlotPoints * sizeof(DevicePair), CL_MEM_READ_ONLY)),
      points_(program.make_buffer(slots * kSlotPoints * sizeof(DevicePoint), CL_MEM_READ_WRITE)),
      outcomes_(program.make_buffer(slots * kSlotPoints * sizeof(DeviceOutcome), CL_MEM_WRITE_ONLY)),
      tails_(program.make_buffer(slots * kLargestSlotBytes, CL_MEM_WRITE_ONLY)),
      running_(program.make_buffer(slots * kSlotPoints * sizeof(uint32_t), CL_MEM_READ_WRITE)),
      still_running_(program.make_buffer(slots * kSlotPoints * sizeof(uint32_t), CL_MEM_READ_WRITE)),
      report_(program.make_buffer(sizeof(DeviceReport), CL_MEM_READ_WRITE)),
      slots_(slots),
      slot_headers_(slots),
      thread_([this](const std::stop_token& stop) { serve(stop); }) {}

template <class Enqueue, class... Arguments>
void JobStream::enqueue(std::string_view action, Enqueue function, Arguments... arguments) {
  cl_event event = nullptr;
  check(function(queue_.get(), arguments..., 0, nullptr, &event), action);
  if (event != nullptr) enqueued_.emplace_back(event, action);
}

void JobStream::serve(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    try {
      admit(stop);
      provide_orbits();
      launch();
      deliver();
    } catch (...) {
      fail_all(std::current_exception());
    }
  }
}

void JobStream::admit(const std::stop_token& stop) {
  const size_t free = std::ranges::count(slots_, nullptr, &JobQueue::Entry::job);
  for (JobQueue::Entry& entry : jobs_.take(free, /*wait=*/free == slots_.size(), stop)) {
    const size_t slot = std::ranges::find(slots_, nullptr, &JobQueue::Entry::job) - slots_.begin();
    DeviceJob& header = slot_headers_[slot] = entry.job->header;
    header.running = static_cast<uint32_t>(entry.job->seeds.size());
    header.is_new = 1;
    slots_[slot] = std::move(entry);
  }
  for (size_t slot = 0; slot < slots_.size(); ++slot) {
    const PointJob* job = slots_[slot].job;
    if (job == nullptr) continue;
    slot_headers_[slot].is_cancelled = job->stop.stop_requested() ? 1 : 0;
    if (slot_headers_[slot].is_new == 0) continue;
    write(seeds_.get(), slot * kSlotPoints * sizeof(DevicePair), job->seeds.data(),
          job->seeds.size() * sizeof(DevicePair));
  }
}

void JobStream::provide_orbits() {
  std::vector<const OrbitSet*> sets;
  for (const JobQueue::Entry& entry : slots_)
    if (entry.job != nullptr) sets.push_back(entry.job->orbits);
  heap_.provide(sets, last_report_.wanted_pages);
  for (size_t slot = 0; slot < slots_.size(); ++slot) {
    if (slots_[slot].job == nullptr) continue;
    const OrbitHeap::Addresses addresses = heap_.addresses_of(*slots_[slot].job->orbits);
    slot_headers_[slot].lines = addresses.lines;
    slot_headers_[slot].orbits = addresses.orbits;
  }
}

void JobStream::launch() {
  std::array<size_t, 2> items = {0, 0};
  int64_t points = 0;
  for (size_t slot = 0; slot < slots_.size(); ++slot) {
    const size_t running = slot_headers_[slot].running;
    if (running > 0) items = {std::max(items[0], (running + group_size_ - 1) / group_size_ * group_size_), slot + 1};
    points += static_cast<int64_t>(running);
  }
  if (points == 0) return;

  static const DeviceReport empty{};
  last_report_ = empty;
  write(report_.get(), 0, &empty, sizeof empty);
  write(headers_.get(), 0, slot_headers_.data(), slot_headers_.size() * sizeof(DeviceJob));
  cl_uint argument = 0;
  for (cl_mem buffer : {headers_.get(), heap_.buffer(), seeds_.get(), points_.get(), outcomes_.get(), tails_.get(),
                        running_.get(), still_running_.get(), report_.get()})
    check(cl().SetKernelArg(kernel_.get(), argument++, sizeof(cl_mem), static_cast<const void*>(&buffer)), "a launch");
  const cl_uint allowance = pacer_.allowance(points);
  check(cl().SetKernelArg(kernel_.get(), argument, sizeof allowance, &allowance), "a launch");

  const Stopwatch stopwatch;
  const std::array<size_t, 2> group = {group_size_, 1};
  enqueue("a launch", cl().EnqueueNDRangeKernel, kernel_.get(), 2, nullptr, items.data(), group.data());
  read(report_.get(), 0, &last_report_, sizeof last_report_);
  finish();
  for (size_t slot = 0; slot < slots_.size(); ++slot) {
    const DeviceJob& header = slot_headers_[slot];
    if (header.is_cancelled == 0 && last_report_.running[slot] + last_report_.ended[slot] != header.running)
      throw OpenClError("a launch lost some of its points");
  }
  const int64_t left = std::accumulate(last_report_.running, last_report_.running + kMostSlots, int64_t{0});
  pacer_.note(points, left - last_report_.stalled, stopwatch.seconds());
  std::swap(running_, still_running_);
}

void JobStream::deliver() {
  std::vector<size_t> ended;
  for (size_t slot = 0; slot < slots_.size(); ++slot) {
    PointJob* job = slots_[slot].job;
    if (job == nullptr) continue;
    slot_headers_[slot].is_new = 0;
    slot_headers_[slot].running = last_report_.running[slot];
    if (last_report_.running[slot] > 0) continue;
    ended.push_back(slot);
    read(outcomes_.get(), slot * kSlotPoints * sizeof(DeviceOutcome), job->outcomes.data(),
         job->outcomes.size() * sizeof(DeviceOutcome));
    if (!job->tails.empty())
      read(tails_.get(), slot * kLargestSlotBytes, job->tails.data(), job->tails.size() * sizeof(DevicePair));
  }
  finish();
  for (const size_t slot : ended) {
    slots_[slot].job = nullptr;
    if (slot_headers_[slot].is_cancelled != 0)
      slots_[slot].done.set_exception(std::make_exception_ptr(Cancelled()));
    else
      slots_[slot].done.set_value();
  }
}

// Later jobs start afresh, and so fail too only if the fault lasts.
void JobStream::fail_all(const std::exception_ptr& failure) {
  cl().Finish(queue_.get());  // No transfer may outlive its job.
  enqueued_.clear();
  for (JobQueue::Entry& entry : slots_)
    if (std::exchange(entry.job, nullptr) != nullptr) entry.done.set_exception(failure);
  std::ranges::fill(slot_headers_, DeviceJob{});
  last_report_ = {};
  heap_.clear();
}

void JobStream::write(cl_mem buffer, size_t offset, const void* data, size_t bytes) {
  enqueue("sending points", cl().EnqueueWriteBuffer, buffer, CL_FALSE, offset, bytes, data);
}

void JobStream::read(cl_mem buffer, size_t offset, void* data, size_t bytes) {
  enqueue("reading results", cl().EnqueueReadBuffer, buffer, CL_FALSE, offset, bytes, data);
}

// Some drivers report a command that was aborted only through its event, and never through clFinish.
void JobStream::finish() {
  check(cl().Finish(queue_.get()), "a launch");
  for (const auto& [event, action] : std::exchange(enqueued_, {})) {
    cl_int status = CL_COMPLETE;
    check(cl().GetEventInfo(event.get(), CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof status, &status, nullptr), action);
    check(std::min(status, CL_SUCCESS), action);
  }
}

}  // namespace plunge::opencl
