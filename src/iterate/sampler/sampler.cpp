#include "iterate/sampler/sampler.h"

#include <tbb/parallel_for.h>

#include "core/base/machine.h"
#include "iterate/sampler/device.h"

namespace plunge {
namespace {

// Rises when a release changes the last bits of counts, so that shards and caches do not mix the two. What earlier
// versions stored is still read where this one's key misses.
constexpr int kCountsVersion = 3;
// Rounding z to a double moves a point by about 2^-53 at most, which is a thousandth of this.
constexpr double kStepAboveHazards = 0x1p-43;

// Legs of about the same depth share an orbit.
FloatExp depth_tier(FloatExp deepest) { return {1, deepest.exponent() & ~int64_t{3}}; }

int64_t point_count(const std::vector<const Patch*>& patches) {
  int64_t count = 0;
  for (const Patch* patch : patches) count += std::ssize(patch->x);
  return count;
}

}  // namespace

Sampler::Sampler(const Formula& formula, const View& view, const OrbitStorage& storage, Samplers::Meter& meter,
                 std::shared_ptr<Device> device)
    : processor_key_(key_of(formula, view)),
      key_(processor_key_),
      meter_(meter),
      formula_(formula),
      orbits_(formula, view.anchor, depth_tier(view.deepest), storage, meter.orbit_seconds),
      backend_(formula, view.anchor, depth_tier(view.deepest), storage.store, processor_key_.own()),
      device_(std::move(device)),
      device_backend_(device_ ? device_->backend_for(formula, view.anchor, depth_tier(view.deepest)) : nullptr) {
  // The processor's key is a part of it, as the processor finishes some of a device's points.
  if (device_backend_)
    key_ = processor_key_.derived([&](const Digest& own) { return digest_of("device", device_->arithmetic(), own); });
}

Sampler::~Sampler() = default;

// A device's threads take turns. Otherwise all that found the orbits too short would each wait to extend them, in turn,
// until no batch was running.
template <class Use>
auto Sampler::with_turn_at_orbits(const Use& use) {
  if (!device_backend_) return use();
  const TileThreads::Waiting waiting;
  const std::scoped_lock lock(borrowing_);
  return use();
}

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

int64_t Sampler::sound_older_dwell(FloatExp step, Channels channels, int64_t dwell, const Task& task) {
  // Cycles were found only for the Mandelbrot set and Multibrots.
  if (channels.has(Channel::kInterior) && formula_.perturbable() && !formula_.is_multibrot()) return 0;
  const Batch batch{.center = {}, .step = {step, 0}, .patches = {}};
  const bool is_perturbed = device_backend_ ? device_backend_->needs_orbits(batch) : backend_.needs_orbits(batch);
  // Above power 2, the series approximation could miss a critical point.
  if (is_perturbed && formula_.holomorphic() && formula_.largest_power() > 2) return 0;
  // Pairs of floats round more coarsely, and a Julia set raises steps to its power.
  if (!is_perturbed || (!device_backend_ && !formula_.julia && step >= kStepAboveHazards)) return INT64_MAX;
  const int64_t hazard = with_turn_at_orbits([&] { return orbits_.first_hazard(dwell, task); });
  return hazard == INT64_MAX ? hazard : hazard - 1;
}

void Sampler::for_each_tile(size_t count, const std::function<void(size_t)>& fill) {
  if (device_backend_) return device_->threads().for_each(count, fill);
  tbb::parallel_for(size_t{0}, count, fill, tbb::simple_partitioner());
}

double Sampler::sample(const Batch& batch, const Results& results, const Task& task) {
  if (device_backend_ && !batch.on_processor) {
    if (device_backend_->takes(batch)) return sample_on_device(batch, results, task);
    device_->note_fallback("tiles that are stretched too far for floats");
  }
  return sample_on_processor(batch, results, task);
}

double Sampler::sample_on_processor(const Batch& batch, const Results& results, const Task& task) {
  const Orbits orbits = backend_.needs_orbits(batch) ? borrow_orbits(batch.dwell, task) : Orbits();
  const double began = thread_cpu_seconds();
  const double counted_seconds = backend_.run(batch, orbits, results, task);
  meter_.sample_seconds += thread_cpu_seconds() - began;
  meter_.samples += point_count(batch.patches);
  return counted_seconds;
}

double Sampler::sample_on_device(const Batch& batch, const Results& results, const Task& task) {
  const Orbits none, orbits = device_backend_->needs_orbits(batch) ? borrow_orbits(batch.dwell, task) : Orbits();
  const Orbits& own_orbits = backend_.needs_orbits(batch) ? orbits : none;
  const double began = thread_cpu_seconds();
  auto [counted_seconds, left_over] = device_backend_->run(batch, orbits, results, task);
  Batch rest = batch;
  rest.patches.clear();
  for (const Patch& patch : left_over) rest.patches.push_back(&patch);
  if (!left_over.empty()) {
    device_->note_fallback("points that take millions of steps one by one, or that graze a fold");
    const Channels channels = results.channels - Channels{Channel::kInterior};
    counted_seconds += backend_.run(rest, own_orbits, {results.counts, channels, results.planes}, task);
  }
  if (results.channels.has(Channel::kInterior)) {
    device_->note_fallback("the search for the cycles that colour the inside");
    counted_seconds += backend_.write_interior(batch, own_orbits, results, task);
  }
  meter_.sample_seconds += thread_cpu_seconds() - began;
  meter_.samples += point_count(batch.patches);
  meter_.device_samples += point_count(batch.patches) - point_count(rest.patches);
  return counted_seconds;
}

Orbits Sampler::borrow_orbits(int64_t dwell, const Task& task) {
  return with_turn_at_orbits([&] { return orbits_.borrow(dwell, task); });
}

}  // namespace plunge
