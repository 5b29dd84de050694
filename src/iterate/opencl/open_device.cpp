#include "iterate/opencl/open_device.h"

#include <fmt/format.h>

#include <list>
#include <set>

#include "core/base/threads.h"
#include "iterate/opencl/backend.h"
#include "iterate/opencl/self_test.h"
#include "iterate/opencl/stream.h"

namespace plunge::opencl {
namespace {

// Rises when a release changes the last bits of a device's counts.
constexpr int kKernelVersion = 1;

// A device with one compute unit gains little from a second. Oclgrind is one, and cannot run two queues at once.
int64_t streams_for(const DeviceInfo& info) { return info.compute_units > 1 ? 2 : 1; }

// A slot for each compute unit is some times more points than a card holds at once. A stream's slots, and its heap, may
// each take an eighth of the memory.
int64_t slots_for(const DeviceInfo& info) {
  constexpr int64_t kLeastWanted = 4;
  const int64_t fitting =
      std::min(info.memory / 8 / JobStream::kSlotBytes, info.largest_buffer / JobStream::kLargestSlotBytes);
  return std::clamp<int64_t>(std::min(fitting, std::max<int64_t>(kLeastWanted, info.compute_units)), 1, kMostSlots);
}

class OpenClDevice final : public Device {
 public:
  OpenClDevice(const DeviceInfo& info, Arithmetic arithmetic, const DeviceOptions& options)
      : info_(info),
        options_(options),
        program_(info, arithmetic),
        jobs_(info.name),
        threads_(streams_for(info) * slots_for(info) + allowed_threads(), allowed_threads()) {
    const int64_t heap_bytes = std::min({options.heap_bytes, info.memory / 8, info.largest_buffer});
    while (std::ssize(streams_) < streams_for(info))
      streams_.emplace_back(program_, jobs_, slots_for(info), heap_bytes);
    run_self_test(jobs_, arithmetic);
  }

  std::string arithmetic() const override {
    const bool flushes = program_.arithmetic == Arithmetic::kFloats && !info_.has_subnormal_floats;
    return fmt::format("opencl {} {} {}{}", kKernelVersion, options_.most_work, name_of(program_.arithmetic),
                       flushes ? " without subnormals" : "");
  }

  std::unique_ptr<DeviceBackend> backend_for(const Formula& formula, const Point& anchor, FloatExp deepest) override {
    if (!formula.perturbable()) {
      note_fallback("fractional and negative powers");
      return nullptr;
    }
    // Beside its critical point a Julia set raises an offset to the power.
    if (deepest.log2() * (formula.julia ? formula.largest_power() : 1) < 0.5 * int{kZeroExponent}) {
      note_fallback("views so deep that they need 64-bit exponents");
      return nullptr;
    }
    return std::make_unique<OpenClBackend>(formula, anchor, deepest, program_.arithmetic, options_.most_work, jobs_);
  }

  TileThreads& threads() override { return threads_; }

  void note_fallback(std::string_view what) override {
    const std::scoped_lock lock(mutex_);
    if (noted_.emplace(what).second && options_.note)
      options_.note(fmt::format("the processor takes the device's place for {}", what));
  }

 private:
  DeviceInfo info_;
  DeviceOptions options_;
  KernelProgram program_;
  JobQueue jobs_;
  std::list<JobStream> streams_;
  TileThreads threads_;
  std::mutex mutex_;
  std::set<std::string> noted_;
};

}  // namespace

std::shared_ptr<Device> open_device(const DeviceInfo& info, Arithmetic arithmetic, const DeviceOptions& options) {
  try {
    return std::make_shared<OpenClDevice>(info, arithmetic, options);
  } catch (const OpenClError& error) {
    throw std::runtime_error(fmt::format("--device: {} cannot be used: {}", info.name, error.what()));
  }
}

std::shared_ptr<Device> open_device(const DeviceChoice& choice, const std::function<void(std::string_view)>& note) {
  if (choice.arithmetic == Arithmetic::kProcessor) return nullptr;
  const std::vector<DeviceInfo> devices = list_devices();
  const DeviceInfo info = choose_device(choice, devices);
  std::shared_ptr<Device> device = open_device(info, choice.arithmetic, {.note = note});
  if (!note) return device;
  for (const DeviceInfo& other : devices) {
    if (other.id == info.id) break;
    if (other.is_called(choice.name))
      note(
          fmt::format("warning: {} was passed over, as {}", other.name, other.objection_to(choice.arithmetic).value()));
  }
  note(fmt::format("iterating on {} ({}), in {}", info.name, info.kind, name_of(choice.arithmetic)));
  if (choice.arithmetic == Arithmetic::kFloats && !info.has_subnormal_floats)
    note("its floats have no subnormals, so its last bits may differ from those of a card whose floats do");
  return device;
}

}  // namespace plunge::opencl
