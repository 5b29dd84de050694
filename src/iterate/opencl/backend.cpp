#include "iterate/opencl/backend.h"

#include <atomic>
#include <numbers>

#include "iterate/sampler/cpu_backend.h"
#include "iterate/sampler/tail_recorder.h"

namespace plunge::opencl {
namespace {

constexpr int kBitsOfFloats = 46;
// In steps. Floats then round an offset by under 2^-16 of a step. Only a skew takes a tile so far from its anchor.
constexpr double kFarthestInFloats = 0x1p30;
// Narrow numbers serve from 2^-range to 2^range, which leaves room for their last bits and for tangents.
constexpr int kNarrowRangeOfDoubles = 800, kNarrowRangeOfFloats = 64;
// As for the processor: a card is faster by some factor, but that is the same for all its tiles.
constexpr double kSecondsPerDeviceWork = 1e-10;

static_assert(kTailValues == kTailSteps - 1);

std::atomic<uint64_t> backends_made{0};

FloatExp reach_of(const Batch& batch) { return abs(batch.center) + abs(batch.step) * batch.radius; }

}  // namespace

struct OpenClBackend::Seed {
  std::complex<double> value;  // In the job's unit.
  size_t patch, index, id;
};

OpenClBackend::OpenClBackend(const Formula& formula, const Point& anchor, FloatExp deepest, Arithmetic arithmetic,
                             uint32_t most_work, JobQueue& jobs)
    : formula_(formula),
      lines_(formula.lines()),
      anchor_(anchor.re.to_double(), anchor.im.to_double()),
      constant_(formula.julia ? std::complex(formula.julia->re.to_double(), formula.julia->im.to_double()) : anchor_),
      known_interior_(formula, anchor, deepest),
      zero_orbit_(std::vector<std::complex<double>>(128 + 1), 32),
      in_floats_(arithmetic == Arithmetic::kFloats),
      encoding_(arithmetic),
      most_work_(most_work),
      jobs_(jobs),
      serial_(++backends_made) {}

bool OpenClBackend::takes(const Batch& batch) const {
  return !in_floats_ || !needs_orbits(batch) || reach_of(batch) < abs(batch.step) * kFarthestInFloats;
}

bool OpenClBackend::needs_orbits(const Batch& batch) const {
  return CpuBackend::needs_orbits(formula_, batch, in_floats_ ? kBitsOfFloats : 53);
}

DeviceBackend::Run OpenClBackend::run(const Batch& batch, const Orbits& orbits, const Results& results,
                                      const Task& task) const {
  const OrbitSet set = orbit_set(orbits);
  PointJob job{.header = header_for(batch, results.channels), .orbits = &set, .stop = task.stop};
  const std::vector<Seed> all = seeds_of(batch, job.header, results);
  Run run;
  for (const Patch* patch : batch.patches) run.left_over.push_back(patch->emptied());
  for (size_t first = 0; first < all.size(); first += kSlotPoints) {
    const auto seeds = std::span(all).subspan(first, std::min<size_t>(kSlotPoints, all.size() - first));
    job.seeds.clear();
    for (const Seed& seed : seeds)
      job.seeds.push_back({encoding_.real(seed.value.real()), encoding_.real(seed.value.imag())});
    jobs_.run(job);
    for (size_t i = 0; i < seeds.size(); ++i) {
      const DeviceOutcome& outcome = job.outcomes[i];
      const Seed& seed = seeds[i];
      run.seconds += outcome.work * kSecondsPerDeviceWork;
      results.counts[seed.id] = outcome.fate == kInside ? HUGE_VAL : NAN;
      if (outcome.fate == kEscaped && outcome.steps <= batch.dwell)
        write_escape(outcome, job.header.tangents, seed.id, results);
      if (outcome.fate == kLeftToProcessor) run.left_over[seed.patch].add(*batch.patches[seed.patch], seed.index);
    }
    if (!(results.channels & TailRecorder::kChannels).empty()) write_tails(job, seeds, batch, results);
  }
  std::erase_if(run.left_over, [](const Patch& patch) { return patch.id.empty(); });
  return run;
}

OrbitSet OpenClBackend::orbit_set(const Orbits& orbits) const {
  OrbitSet set{.lines = &lines_, .orbits = orbits.critical};
  set.orbits.resize(lines_.size() + 1, orbits.entry != nullptr ? orbits.entry : &zero_orbit_);
  Hasher hasher;
  hasher.add(serial_, orbits.entry != nullptr);
  for (const ReferenceOrbit* orbit : set.orbits) hasher.add(orbit->length(), orbit->complete());
  set.id = hasher.digest();
  return set;
}

DeviceJob OpenClBackend::header_for(const Batch& batch, Channels channels) const {
  const bool plain = !needs_orbits(batch);
  const std::complex<double> constant = plain ? constant_ : 0;
  DeviceJob header{};
  DeviceComplex* steps = formula_.julia ? header.first_tangents : header.dc_steps;
  steps[0] = encoding_.complex(batch.step);
  steps[1] = encoding_.complex({-batch.step.im, batch.step.re});
  header.julia_dc = encoding_.complex({constant.real(), constant.imag()});
  header.dwell = batch.dwell;
  header.reach = NumberEncoding::size_key(formula_.julia ? 0 : reach_of(batch) * batch.aspect);
  header.least_narrow = NumberEncoding::size_key(least_narrow(batch));
  header.tolerance = NumberEncoding::size_key(CpuBackend::period_tolerance(batch, plain));
  header.phases = static_cast<uint32_t>(lines_.size());
  header.unit = plain ? 0 : NumberEncoding::exponent(abs(batch.step).exponent());
  header.is_julia = formula_.julia ? 1 : 0;
  // Under a holomorphic formula the second tangent is the first, turned.
  header.tangents = !channels.has(Channel::kGradient) ? 0 : formula_.holomorphic() ? 1 : 2;
  header.wants_tails = (channels & kTailChannels).empty() ? 0 : 1;
  header.most_work = most_work_;
  return header;
}

FloatExp OpenClBackend::least_narrow(const Batch& batch) const {
  const double range = in_floats_ ? kNarrowRangeOfFloats : kNarrowRangeOfDoubles, degree = formula_.largest_power();
  // A step raises the largest z to the power.
  const FloatExp farthest = reach_of(batch) + std::abs(anchor_);
  if (std::max({farthest, FloatExp(std::abs(constant_)), FloatExp(kEscapeRadius)}).log2() * degree > range)
    return {1, -int64_t{kZeroExponent}};
  // And likewise the least d, unless dc keeps that large enough.
  const bool may_shrink = needs_orbits(batch) && (formula_.julia || abs(batch.step).log2() < -range);
  return may_shrink ? FloatExp::exp2(std::ceil(-range / degree)) : 0;
}

// Leaves out the points that are known to be inside, and writes their counts.
std::vector<OpenClBackend::Seed> OpenClBackend::seeds_of(const Batch& batch, const DeviceJob& header,
                                                         const Results& results) const {
  const bool plain = !needs_orbits(batch);
  const FloatExp unit(1, header.unit);
  const std::complex<double> origin = batch.center.over(unit) + (plain ? anchor_ : 0), step = batch.step.over(unit);
  const KnownInterior::Test known(known_interior_, batch, plain);
  std::vector<Seed> seeds;
  for (size_t number = 0; number < batch.patches.size(); ++number) {
    const Patch& patch = *batch.patches[number];
    for (size_t i = 0; i < patch.id.size(); ++i) {
      const double x = patch.x[i], y = patch.y[i];
      const auto id = static_cast<size_t>(patch.id[i]);
      const std::complex<double> value =
          origin + std::complex(x * step.real() - y * step.imag(), x * step.imag() + y * step.real());
      if (known.holds(x, y, value))
        results.counts[id] = HUGE_VAL;
      else
        seeds.push_back({value, number, i, id});
    }
  }
  return seeds;
}

// The logarithms are the host's, as those of devices may differ in their last bits.
void OpenClBackend::write_escape(const DeviceOutcome& outcome, int tangents, size_t id, const Results& results) const {
  const ComplexExp z = encoding_.value(outcome.z);
  const FloatExp size = abs(z);
  const double octaves = size.log2();
  results.counts[id] = static_cast<double>(outcome.steps) + 1 + lines_.count_lead(outcome.steps) -
                       std::log(octaves) / std::log(formula_.power);
  if (tangents == 0) return;
  const std::complex<double> outward = z.over(size) / (size.mantissa() * octaves * std::numbers::ln2);
  const std::complex<double> along_x = encoding_.value(outcome.tangents[0], size.exponent());
  const std::complex<double> along_y = tangents > 1 ? encoding_.value(outcome.tangents[1], size.exponent())
                                                    : std::complex(-along_x.imag(), along_x.real());
  for (const auto& [axis, along] : {std::pair(0, along_x), std::pair(1, along_y)}) {
    const double slope = outward.real() * along.real() + outward.imag() * along.imag();
    // A derivative that overflowed belongs to a point that all but touches the set.
    results.plane(Channel::kGradient, axis)[id] =
        static_cast<float>(std::abs(slope) < Results::kSteepest ? slope : Results::kSteepest);
  }
}

void OpenClBackend::write_tails(const PointJob& job, std::span<const Seed> seeds, const Batch& batch,
                                const Results& results) const {
  const KernelSetup setup{.formula = &formula_, .lines = &lines_};
  const BatchContext context{.setup = setup, .kernels = kernels_for(setup)};
  const std::complex<double> origin = needs_orbits(batch) ? constant_ : 0;
  TailRecorder recorder;
  recorder.begin_with_whole_tails(formula_, context, results);
  std::array<std::complex<double>, kTailValues> tail;
  for (size_t i = 0; i < seeds.size(); ++i) {
    if (!std::isfinite(results.counts[seeds[i].id])) continue;
    for (size_t age = 0; age < tail.size() && !job.tails.empty(); ++age) {
      const DevicePair& z = job.tails[i * kTailValues + age];
      tail[age] = {encoding_.value(z.re), encoding_.value(z.im)};
    }
    const ComplexExp z = encoding_.value(job.outcomes[i].z);
    const TailRecorder::Escape escape{
        .z = z.over(std::max<FloatExp>(1, abs(z) / 0x1p500)),
        .c = formula_.julia ? constant_ : origin + seeds[i].value * power_of_two(job.header.unit),
        .step = static_cast<double>(job.outcomes[i].steps)};
    recorder.write_whole_tail(seeds[i].id, escape, tail);
  }
  recorder.flush();
}

}  // namespace plunge::opencl
