#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <mutex>

#include "core/storage/blob_store.h"
#include "iterate/fractal/formula.h"
#include "iterate/fractal/view.h"

namespace plunge {

class Device;
class Sampler;

// Hands out samplers and keeps the latest few, so that frames, probes and threads share reference orbits.
class Samplers {
 public:
  // Long orbits, slow batches and probes are kept in `store`, if there is one. An orbit may take `memory` bytes; 0 is
  // what is free. With no device, the processor iterates.
  explicit Samplers(BlobStore* store = nullptr, int64_t memory = 0, std::shared_ptr<Device> device = nullptr)
      : store_(store), memory_(memory), device_(std::move(device)) {}

  std::shared_ptr<Sampler> get(const Formula& formula, const View& view);
  BlobStore* store() const { return store_; }
  // Points iterated so far, the device's part of them, and the CPU seconds that they and the reference orbits took.
  int64_t samples() const { return meter_.samples; }
  int64_t device_samples() const { return meter_.device_samples; }
  int64_t unsound_tiles() const { return meter_.unsound; }  // That an earlier release stored, and may be wrong.
  double sample_seconds() const { return meter_.sample_seconds; }
  double orbit_seconds() const { return meter_.orbit_seconds; }

  struct Meter {
    std::atomic<int64_t> samples{0}, device_samples{0}, unsound{0};
    std::atomic<double> sample_seconds{0}, orbit_seconds{0};
  };
  Meter& meter() { return meter_; }

 private:
  BlobStore* store_;
  int64_t memory_;
  std::shared_ptr<Device> device_;
  Meter meter_;
  std::mutex mutex_;
  std::list<std::shared_ptr<Sampler>> recent_;
};

}  // namespace plunge
