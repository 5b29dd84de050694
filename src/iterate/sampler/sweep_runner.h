#pragma once

#include "core/storage/blob_store.h"
#include "iterate/sampler/sweep.h"

namespace plunge {

// Runs the sweeps of one batch. A slow one is stored now and then, and when it is stopped. A later run of the same
// batch carries on from there, and gives the same bits.
class SweepRunner {
 public:
  // The store may be null. `sampler` is the sampler's id.
  SweepRunner(BlobStore* store, const Digest& sampler, const Batch& batch, const Results& results, const Task& task)
      : store_(store), sampler_(sampler), batch_(batch), results_(results), task_(task) {}

  // Takes the points of `patches`, which have been added to the sweep, to their end. Returns the work done.
  double run(Sweep& sweep, std::span<const Patch* const> patches);

 private:
  Digest key_of(std::span<const Patch* const> patches) const;

  BlobStore* store_;
  const Digest& sampler_;
  const Batch& batch_;
  const Results& results_;
  const Task& task_;
  int pass_ = 0;
};

}  // namespace plunge
