#pragma once

#include "core/base/task.h"
#include "iterate/orbit/reference_orbit.h"
#include "iterate/sampler/batch.h"
#include "iterate/sampler/known_interior.h"
#include "iterate/sampler/orbit_provider.h"

namespace plunge {

struct BatchContext;

// Runs batches on the processor's vector unit. It knows nothing of how orbits are made or kept. Safe across threads.
class CpuBackend {
 public:
  // Slow batches are kept in `store`, if there is one, under keys derived from the sampler's `id`.
  CpuBackend(const Formula& formula, const Point& anchor, FloatExp deepest, BlobStore* store, const Digest& id);

  // Arithmetic that gives other bits has another name, and so other stored keys. It is empty for the usual one.
  static std::string_view arithmetic();

  // Whether the batch is too fine for plain iteration in numbers with so many bits.
  static bool needs_orbits(const Formula& formula, const Batch& batch, int bits);
  bool needs_orbits(const Batch& batch) const { return needs_orbits(formula_, batch, 53); }
  // An orbit that repeats to within this share of |z| is inside the set.
  static double period_tolerance(const Batch& batch, bool plain);
  // `orbits` is empty if none are needed. Returns the seconds that this should take by count of its work.
  double run(const Batch& batch, const Orbits& orbits, const Results& results, const Task& task) const;
  // The same for Channel::kInterior alone, where the counts have been written.
  double write_interior(const Batch& batch, const Orbits& orbits, const Results& results, const Task& task) const;

 private:
  template <class Work>
  double run_in_context(const Batch& batch, const Orbits& orbits, Channels channels, const Work& work) const;
  BatchContext context_for(const Batch& batch, Channels channels) const;
  double iterate(const BatchContext& context, const Batch& batch, const Results& results, const Task& task) const;

  Formula formula_;
  FormulaLines lines_;
  ReferenceOrbit plain_orbit_;
  BlobStore* store_;
  Digest id_;
  std::complex<double> anchor_, constant_;  // Rounded to doubles. The constant is the reference's c.
  KnownInterior known_interior_;
};

}  // namespace plunge
