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

  // The key of batches that ask for the processor.
  static StoredKey key_of(const Formula& formula, const View& view);
  const StoredKey& processor_key() const { return processor_key_; }
  // Of the reference orbit that a higher dwell would need there.
  OrbitOutlook orbit_outlook(const Batch& batch) {
    return backend_.needs_orbits(batch) ? orbits_.outlook() : OrbitOutlook();
  }

 private:
  Orbits borrow_orbits(int64_t dwell, const Task& task);
  double sample_on_processor(const Batch& batch, const Results& results, const Task& task);
  double sample_on_device(const Batch& batch, const Results& results, const Task& task);

  StoredKey processor_key_, key_;
  Samplers::Meter& meter_;
  OrbitProvider orbits_;
  std::mutex borrowing_;
  CpuBackend backend_;
  std::shared_ptr<Device> device_;
  std::unique_ptr<DeviceBackend> device_backend_;  // Null if the processor does everything.
};

}  // namespace plunge
