#pragma once

#include <memory>

#include "iterate/sampler/batch.h"
#include "iterate/sampler/orbit_provider.h"
#include "iterate/sampler/tile_threads.h"

// What the sampler needs of hardware other than the processor. src/iterate/opencl has it. All of it is safe across
// threads.
namespace plunge {

// Runs the batches of one formula about one anchor. As on the processor, a point's result depends on no other point.
class DeviceBackend {
 public:
  struct Run {
    double seconds = 0;            // By count of its work.
    std::vector<Patch> left_over;  // The points that it gave up on.
  };

  virtual ~DeviceBackend() = default;

  // Whether its arithmetic is precise enough for the batch.
  virtual bool takes(const Batch& batch) const = 0;
  // True wherever the processor needs them.
  virtual bool needs_orbits(const Batch& batch) const = 0;
  // Writes every channel but Channel::kInterior. `orbits` is empty if none are needed.
  virtual Run run(const Batch& batch, const Orbits& orbits, const Results& results, const Task& task) const = 0;
};

class Device {
 public:
  virtual ~Device() = default;

  // Devices whose bits may differ have other names for their arithmetic, and so other stored keys.
  virtual std::string arithmetic() const = 0;
  // Null for a formula that it cannot iterate. The device must outlive it.
  virtual std::unique_ptr<DeviceBackend> backend_for(const Formula& formula, const Point& anchor, FloatExp deepest) = 0;
  // Enough to keep it busy.
  virtual TileThreads& threads() = 0;
  // Tells the user, once for each text, that the processor does this in the device's place.
  virtual void note_fallback(std::string_view what) = 0;
};

}  // namespace plunge
