#pragma once

#include "sampler/cpu_backend.h"
#include "sampler/samplers.h"
#include "sampler/stored_key.h"

namespace plunge {

// Points in, counts and channels out, for one formula about one anchor. It joins what provides reference orbits to what
// runs batches. The arithmetic for each batch follows from the batch alone. Safe across threads.
class Sampler {
 public:
  Sampler(const Formula& formula, const View& view, const OrbitStorage& storage, Samplers::Meter& meter);

  // Samplers with one id give the same bits. What is stored from their results has a key derived from key().
  static StoredKey key_of(const Formula& formula, const View& view);
  const StoredKey& key() const { return key_; }
  const Digest& id() const { return key_.own(); }

  // Returns the seconds that this should take by count of its work, which is the same on every machine.
  double sample(const Batch& batch, const Results& results, const Task& task);
  // Of the reference orbit that a higher dwell would need.
  OrbitOutlook orbit_outlook(const Batch& batch) {
    return backend_.needs_orbits(batch) ? orbits_.outlook() : OrbitOutlook();
  }

 private:
  StoredKey key_;
  Samplers::Meter& meter_;
  OrbitProvider orbits_;
  CpuBackend backend_;
};

}  // namespace plunge
