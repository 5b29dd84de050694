#include "sampler/sampler.h"

#include "base/machine.h"

namespace plunge {
namespace {

// Rises when a release changes the last bits of counts, so that shards and caches do not mix the two. What earlier
// versions stored is still read where this one's key misses.
constexpr int kCountsVersion = 2;

// Legs of about the same depth share an orbit.
FloatExp depth_tier(FloatExp deepest) { return {1, deepest.exponent() & ~int64_t{3}}; }

}  // namespace

Sampler::Sampler(const Formula& formula, const View& view, const OrbitStorage& storage, Samplers::Meter& meter)
    : key_(key_of(formula, view)),
      meter_(meter),
      orbits_(formula, view.anchor, depth_tier(view.deepest), storage, meter.orbit_seconds),
      backend_(formula, view.anchor, depth_tier(view.deepest), storage.store, id()) {}

StoredKey Sampler::key_of(const Formula& formula, const View& view) {
  // Release 1.0.0 used this one key for all arithmetic.
  const Digest first = digest_of(1, formula, view.anchor, depth_tier(view.deepest));
  const std::string_view arithmetic = CpuBackend::arithmetic();
  const auto of_version = [&](int version) {
    return version == 1 && arithmetic.empty() ? first : digest_of(first, version, arithmetic);
  };
  StoredKey key(of_version(kCountsVersion));
  for (int version = kCountsVersion - 1; version > 1; --version) key.fall_back_on(of_version(version));
  key.fall_back_on(first);
  return key;
}

double Sampler::sample(const Batch& batch, const Results& results, const Task& task) {
  const Orbits orbits = backend_.needs_orbits(batch) ? orbits_.borrow(batch.dwell, task) : Orbits();
  const double began = thread_cpu_seconds();
  const double counted_seconds = backend_.run(batch, orbits, results, task);
  meter_.sample_seconds += thread_cpu_seconds() - began;
  for (const Patch* patch : batch.patches) meter_.samples += std::ssize(patch->x);
  return counted_seconds;
}

}  // namespace plunge
