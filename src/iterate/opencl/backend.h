#pragma once

#include "iterate/opencl/job_queue.h"
#include "iterate/sampler/device.h"
#include "iterate/sampler/known_interior.h"

namespace plunge::opencl {

// Turns batches into jobs for a device, and what comes back into counts and channels.
class OpenClBackend final : public DeviceBackend {
 public:
  // A point that takes more than `most_work` is left over.
  OpenClBackend(const Formula& formula, const Point& anchor, FloatExp deepest, Arithmetic arithmetic,
                uint32_t most_work, JobQueue& jobs);

  bool takes(const Batch& batch) const override;
  bool needs_orbits(const Batch& batch) const override;
  Run run(const Batch& batch, const Orbits& orbits, const Results& results, const Task& task) const override;

 private:
  struct Seed;

  OrbitSet orbit_set(const Orbits& orbits) const;
  DeviceJob header_for(const Batch& batch, Channels channels) const;
  FloatExp least_narrow(const Batch& batch) const;
  std::vector<Seed> seeds_of(const Batch& batch, const DeviceJob& header, const Results& results) const;
  void write_escape(const DeviceOutcome& outcome, int tangents, size_t id, const Results& results) const;
  void write_tails(const PointJob& job, std::span<const Seed> seeds, const Batch& batch, const Results& results) const;

  Formula formula_;
  FormulaLines lines_;
  std::complex<double> anchor_, constant_;  // Rounded to doubles. The constant is the reference's c.
  KnownInterior known_interior_;
  ReferenceOrbit zero_orbit_;
  bool in_floats_;
  NumberEncoding encoding_;
  uint32_t most_work_;
  JobQueue& jobs_;
  uint64_t serial_;  // Tells its orbits from those of every other back end.
};

}  // namespace plunge::opencl
