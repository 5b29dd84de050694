#pragma once

#include <functional>

#include "iterate/sampler/cpu_backend.h"
#include "iterate/sampler/samplers.h"
#include "iterate/sampler/stored_key.h"

namespace plunge {

class DeviceBackend;

// Points in, counts and channels out, for one formula about one anchor. It joins what provides reference orbits to what
// runs batches. The arithmetic for each batch follows from the batch alone. Safe across threads.
class Sampler {
 public:
  // `device` may be null.
  Sampler(const Formula& formula, const View& view, const OrbitStorage& storage, Samplers::Meter& meter,
          std::shared_ptr<Device> device);
  ~Sampler();

  // Samplers with one id give the same bits. What is stored from their results has a key derived from key().
  const StoredKey& key() const { return key_; }
  const Digest& id() const { return key_.own(); }
  // Returns the seconds that this should take by count of its work, which is the same on every machine.
  double sample(const Batch& batch, const Results& results, const Task& task);
  // Calls fill(i) for each i below `count`, on as many threads as keep the processor or the device busy.
  void for_each_tile(size_t count, const std::function<void(size_t)>& fill);

  // What is stored under the older keys may be wrong. This is the dwell up to which it is right for samples that are
  // `step` apart at the least. It computes the reference orbit as far as it must to tell whether that reaches `dwell`.
  int64_t sound_older_dwell(FloatExp step, Channels channels, int64_t dwell, const Task& task);
  // Counts a stored result that had to be computed again for that reason.
  void note_unsound() { ++meter_.unsound; }

  // The key of batches that ask for the processor.
  static StoredKey key_of(const Formula& formula, const View& view);
  const StoredKey& processor_key() const { return processor_key_; }
  // Of the reference orbit that a higher dwell would need there.
  OrbitOutlook orbit_outlook(const Batch& batch) {
    return backend_.needs_orbits(batch) ? orbits_.outlook() : OrbitOutlook();
  }

 private:
  template <class Use>
  auto with_turn_at_orbits(const Use& use);
  Orbits borrow_orbits(int64_t dwell, const Task& task);
  double sample_on_processor(const Batch& batch, const Results& results, const Task& task);
  double sample_on_device(const Batch& batch, const Results& results, const Task& task);

  StoredKey processor_key_, key_;
  Samplers::Meter& meter_;
  Formula formula_;
  OrbitProvider orbits_;
  std::mutex borrowing_;
  CpuBackend backend_;
  std::shared_ptr<Device> device_;
  std::unique_ptr<DeviceBackend> device_backend_;  // Null if the processor does everything.
};

}  // namespace plunge
