#include "sampler/sampler.h"

#include <mutex>

#include "base/machine.h"
#include "sampler/series_approximation.h"

namespace plunge {
namespace {

// Changes when counts do, so that stored tiles and probes are not mixed with new ones.
constexpr int kCountsVersion = 1;
// Down to this step plain doubles have 29 bits to spare, which the ring's tolerance needs most of.
constexpr double kFinestPlainStep = 0x1p-24;
constexpr double kSecondsPerWork = 1e-10;

// Legs of about the same depth share an orbit.
FloatExp depth_tier(FloatExp deepest) { return {1, deepest.exponent() & ~int64_t{3}}; }

// Plain iteration is perturbation about the orbit that stays at zero.
ReferenceOrbit zero_orbit(int64_t run, int64_t length) {
  ReferenceOrbit orbit{
      .z = std::vector<std::complex<double>>(length + 1), .checkpoints = {}, .blas = {}, .complete = true};
  for (int64_t index = 0; index <= length; index += run) orbit.checkpoints.push_back({index});
  return orbit;
}

const ReferenceOrbit& plain_orbit(const Formula& formula) {
  // Under a negative power an escaped point comes back, so it must be seen at once.
  static const ReferenceOrbit long_runs = zero_orbit(16, 128), single_steps = zero_orbit(1, 24);
  return formula.perturbable() ? long_runs : single_steps;
}

bool in_cardioid_or_main_bulb(double x, double y) {
  const double q = (x - 0.25) * (x - 0.25) + y * y;
  return q * (q + x - 0.25) < y * y / 4 || (x + 1) * (x + 1) + y * y < 1.0 / 16;
}

// These two make up nine tenths of the Mandelbrot set's area, and have closed forms.
void drop_main_bulbs(PointArray& lanes, const Results& results) {
  for (size_t lane = lanes.size(); lane-- > 0;) {
    if (!in_cardioid_or_main_bulb(*lanes.at(lane, PointArray::kDcRe), *lanes.at(lane, PointArray::kDcIm))) continue;
    results.counts[static_cast<size_t>(*lanes.at(lane, PointArray::kId))] = HUGE_VAL;
    lanes.remove(lane);
  }
}

}  // namespace

Sampler::Sampler(const Formula& formula, const View& view, const OrbitStorage& resources, Samplers::Meter& meter)
    : formula_(formula),
      anchor_(view.anchor),
      deepest_(depth_tier(view.deepest)),
      id_(id_of(formula, view)),
      plain_anchor_(anchor_.re.to_double(), anchor_.im.to_double()),
      plain_constant_(formula.julia ? std::complex(formula.julia->re.to_double(), formula.julia->im.to_double())
                                    : plain_anchor_),
      resources_(resources),
      meter_(meter) {}

Digest Sampler::id_of(const Formula& formula, const View& view) {
  return digest_of(kCountsVersion, formula, view.anchor, depth_tier(view.deepest));
}

double Sampler::sample(const Batch& batch, const Results& results, const Task& task) {
  const bool plain = is_plain(batch);
  std::shared_lock reading(orbits_mutex_);
  if (!plain && !orbits_cover(batch.dwell)) {
    reading.unlock();
    extend_orbits(batch.dwell, task);
    reading.lock();
  }
  const double began = thread_cpu_seconds();
  const double work = iterate(batch, plain, results, task);
  meter_.sample_seconds += thread_cpu_seconds() - began;
  for (const Patch* patch : batch.patches) meter_.samples += std::ssize(patch->x);
  const double weight = formula_.is_quadratic() ? 1 : formula_.perturbable() ? 1.5 * formula_.power : 10;
  return work * weight * (results.gradients.empty() ? 1 : 2) * kSecondsPerWork;
}

bool Sampler::is_plain(const Batch& batch) const {
  // Beside its critical point a Julia set raises a step to the power, and that too must be well above c's rounding.
  const double finest = formula_.julia ? std::max(kFinestPlainStep, std::exp2(-44 / formula_.power)) : kFinestPlainStep;
  return !formula_.perturbable() || abs(batch.step) >= finest;
}

bool Sampler::orbit_is_growing(const Batch& batch) {
  const std::shared_lock reading(orbits_mutex_);
  return !is_plain(batch) && !orbits_cover(kLargestDwell);
}

bool Sampler::orbits_cover(int64_t dwell) const {
  return critical_ && critical_->covers(dwell) && (!entry_ || entry_->covers(dwell));
}

void Sampler::extend_orbits(int64_t dwell, const Task& task) {
  const std::unique_lock writing(orbits_mutex_);
  const double began = thread_cpu_seconds();
  if (!critical_) {
    if (formula_.julia) entry_.emplace(formula_, anchor_, deepest_, OrbitBuilder::Start::kAnchor, resources_);
    critical_.emplace(formula_, anchor_, deepest_, OrbitBuilder::Start::kCriticalPoint, resources_);
  }
  critical_->extend(dwell, task);
  if (entry_) entry_->extend(dwell, task);
  meter_.orbit_seconds += thread_cpu_seconds() - began;
}

BatchContext Sampler::context_for(const Batch& batch, bool plain, bool gradients) const {
  const int64_t unit = plain ? 0 : abs(batch.step).exponent();
  const Setting setting{
      .family = formula_.family,
      .power = formula_.power,
      .per_log_power = 1 / std::log(std::abs(formula_.power)),
      .plain = plain,
      .tangents = gradients ? (formula_.is_quadratic() ? 1 : 2) : 0,
      .unit = unit,
      .c = plain ? std::complex<double>() : plain_constant_,
      .dc_step = formula_.julia ? std::complex<double>() : batch.step.over(FloatExp(1, unit)),
      .dwell = static_cast<double>(batch.dwell),
      .close_pass = plain ? 0 : std::exp2(-12 / formula_.power),
  };
  BatchContext context{setting, kernels_for(setting), &plain_orbit(formula_), &plain_orbit(formula_), {}, {}, 0x1p-40};
  context.is_holomorphic = formula_.perturbable() && formula_.family.holomorphic();
  if (plain) {
    // An orbit that escapes moves by more than this in a lap, unless it is within 1/10,000 of a step of the set.
    context.period_tolerance = std::min(0x1p-20, abs(batch.step).to_double() * 0x1p-14);
    return context;
  }
  context.critical = &critical_->orbit();
  context.entry = entry_ ? &entry_->orbit() : context.critical;
  if (!formula_.julia) context.reach = abs(batch.center) + abs(batch.step) * batch.radius;
  // A step raises an offset to the power at worst, and the rest of a run shrinks it by under 2^-128.
  if (formula_.julia || unit < -800) context.narrowest = FloatExp(1, -800 / static_cast<int64_t>(formula_.power));
  return context;
}

double Sampler::iterate(const Batch& batch, bool plain, const Results& results, const Task& task) const {
  thread_local Sweep sweep;
  thread_local SeriesApproximation ring;
  const BatchContext context = context_for(batch, plain, !results.gradients.empty());
  const FloatExp unit(1, context.setting.unit);
  const std::complex<double> center = batch.center.over(unit) + (plain ? plain_anchor_ : 0);
  const std::complex<double> origin = formula_.julia ? (plain ? plain_constant_ : 0) : center;

  SeriesStart front{{context.entry}, {.exponent = context.setting.unit}};
  if (formula_.julia || formula_.power < 0) {
    // Zero is the pole of a negative power, so there the first step is taken to give c.
    front.position.start = formula_.julia ? 0 : 1;
    front.series.terms = {center, batch.step.over(unit)};
    front.series.term_count = 2;
  }
  double work = 0;
  BatchContext rim_context = context;
  rim_context.setting.tangents = 0;
  rim_context.kernels = kernels_for(rim_context.setting);
  if (context.is_holomorphic) front = ring.advance(rim_context, origin, front, 0, batch.radius, work, task);

  sweep.begin(context, results);
  for (const Patch* patch : batch.patches) {
    const SeriesStart own = context.is_holomorphic
                                ? ring.advance(rim_context, origin, front, patch->center, patch->radius, work, task)
                                : front;
    std::unique_ptr<PointArray> lanes = sweep.blank(needs_wide(context, own.series));
    context.kernels.seed(context.setting, *patch, origin, own.series, own.position.start, *lanes);
    if (plain && formula_.is_quadratic() && !formula_.julia) drop_main_bulbs(*lanes, results);
    if (own.position.iterations() < context.setting.dwell) {
      sweep.add(std::move(lanes), own.position);
    } else {
      for (size_t lane = 0; lane < lanes->size(); ++lane)
        results.counts[static_cast<size_t>(*lanes->at(lane, PointArray::kId))] = NAN;
    }
  }
  return work + sweep.run(task);
}

}  // namespace plunge
