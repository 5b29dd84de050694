#include "iterate/sampler/cpu_backend.h"

#include <cassert>
#include <numeric>

#include "iterate/sampler/multiplier.h"
#include "iterate/sampler/series_approximation.h"
#include "iterate/sampler/sweep_runner.h"

namespace plunge {
namespace {

// Down to this step plain doubles have 29 bits to spare, which the series approximation's tolerance needs most of.
constexpr double kFinestPlainStep = 0x1p-24;
constexpr double kSecondsPerWork = 1e-10;

std::complex<double> to_doubles(const Point& point) { return {point.re.to_double(), point.im.to_double()}; }

// Plain iteration is perturbation about the orbit that stays at zero. It ends at the phase that it began with.
ReferenceOrbit plain_orbit(const Formula& formula) {
  using Values = std::vector<std::complex<double>>;
  // Under a negative power an escaped point comes back, so it must be seen at once.
  if (!formula.perturbable()) return {Values(24 + 1), 1};
  constexpr size_t kRun = 16, kLeastLength = 128;
  const size_t cycle = std::lcm(kRun, formula.phases());
  return {Values((kLeastLength + cycle - 1) / cycle * cycle + 1), kRun};
}

// The points of a batch before any iterating. Their offsets are zero, except in a Julia set, where they are the points
// themselves, and under a negative power, where zero is the pole and so the first step is taken to give c.
SeriesStart first_start(const Formula& formula, const BatchContext& context, const Batch& batch,
                        std::complex<double> anchor) {
  SeriesStart start{.position = {context.entry}, .series = {.exponent = context.setup.unit}};
  if (!formula.julia && formula.power > 0) return start;
  const FloatExp unit(1, context.setup.unit);
  start.position.start = formula.julia ? 0 : 1;
  start.series.terms = {batch.center.over(unit) + (context.setup.plain ? anchor : 0), batch.step.over(unit)};
  start.series.term_count = 2;
  return start;
}

// Iterates points again from an earlier start, and this time takes every step of their tails. Returns the work done.
double record_skipped_tails(BatchContext context, const std::vector<Patch>& patches,
                            const std::vector<SeriesStart>& starts, size_t result_count, Sweep& sweep,
                            TailRecorder& recorder, SweepRunner& runner) {
  if (std::ranges::all_of(patches, [](const Patch& patch) { return patch.id.empty(); })) return 0;
  context.setup.dwell = TailRecorder::kAlignedEscape;
  context.last_skipped = TailRecorder::kAlignedEscape - kTailSteps;
  std::vector<double> unused_counts(result_count);
  recorder.begin_second_pass();
  sweep.begin(context, {unused_counts}, &recorder);
  std::vector<const Patch*> added;
  for (size_t i = 0; i < patches.size(); ++i) {
    added.push_back(&patches[i]);
    std::unique_ptr<PointArray> points = sweep.seed(patches[i], starts[i]);
    recorder.align(*points);
    sweep.add(std::move(points), starts[i].position);
  }
  const double work = runner.run(sweep, added);
  for (const Patch& patch : patches) recorder.write_second_pass(patch);
  return work;
}

}  // namespace

CpuBackend::CpuBackend(const Formula& formula, const Point& anchor, FloatExp deepest, BlobStore* store,
                       const Digest& id)
    : formula_(formula),
      lines_(formula.perturbable() ? formula.lines() : FormulaLines()),
      plain_orbit_(plain_orbit(formula)),
      store_(store),
      id_(id),
      anchor_(to_doubles(anchor)),
      constant_(formula.julia ? to_doubles(*formula.julia) : anchor_),
      known_interior_(formula, anchor, deepest) {}

std::string_view CpuBackend::arithmetic() { return kernels_are_fused() ? "" : "unfused"; }

bool CpuBackend::needs_orbits(const Formula& formula, const Batch& batch, int bits) {
  // Beside its critical point a Julia set raises a step to the power, and that too must be well above c's rounding,
  // which an orbit that creeps past a cycle takes on in every lap.
  const double finest =
      formula.julia ? std::max(kFinestPlainStep, std::exp2((16 - bits) / formula.largest_power())) : kFinestPlainStep;
  return formula.perturbable() && abs(batch.step) < finest;
}

double CpuBackend::period_tolerance(const Batch& batch, bool plain) {
  // A plain orbit that escapes moves by more than this in a lap, unless it is within 1/10,000 of a step of the set.
  return plain ? std::min(0x1p-20, abs(batch.step).to_double() * 0x1p-14) : 0x1p-40;
}

// work(context) returns how much it did.
template <class Work>
double CpuBackend::run_in_context(const Batch& batch, const Orbits& orbits, Channels channels, const Work& work) const {
  assert((orbits.entry != nullptr) == needs_orbits(batch));
  std::vector<OrbitReader> critical;
  critical.reserve(formula_.phases());
  for (size_t phase = 0; phase < formula_.phases(); ++phase)
    critical.emplace_back(orbits.entry != nullptr ? *orbits.critical[phase] : plain_orbit_, phase);
  OrbitReader entry(orbits.entry != nullptr ? *orbits.entry : plain_orbit_);
  BatchContext context = context_for(batch, channels);
  context.critical = critical.data();
  context.entry = orbits.entry == &critical[0].orbit() ? context.critical : &entry;
  const double weight = formula_.is_quadratic() ? 1 : formula_.perturbable() ? 1.5 * formula_.power : 10;
  return work(context) * weight * (context.setup.tangents == 0 ? 1 : 2) * kSecondsPerWork;
}

double CpuBackend::run(const Batch& batch, const Orbits& orbits, const Results& results, const Task& task) const {
  assert(results.channels.empty() || results.planes.size() == kChannelPlanes * results.counts.size());
  return run_in_context(batch, orbits, results.channels, [&](const BatchContext& context) {
    double work = iterate(context, batch, results, task);
    if (results.channels.has(Channel::kInterior)) work += write_multipliers(formula_, context, batch, results, task);
    return work;
  });
}

double CpuBackend::write_interior(const Batch& batch, const Orbits& orbits, const Results& results,
                                  const Task& task) const {
  return run_in_context(batch, orbits, {}, [&](const BatchContext& context) {
    return write_multipliers(formula_, context, batch, results, task);
  });
}

BatchContext CpuBackend::context_for(const Batch& batch, Channels channels) const {
  const bool plain = !needs_orbits(batch);
  const int64_t unit = plain ? 0 : abs(batch.step).exponent();
  const KernelSetup setup{
      .formula = &formula_,
      .lines = &lines_,
      .per_log_power = 1 / std::log(std::abs(formula_.power)),
      .plain = plain,
      .tangents = channels.has(Channel::kGradient) ? (formula_.is_quadratic() ? 1 : 2) : 0,
      .unit = unit,
      .c = plain ? std::complex<double>() : constant_,
      .dc_step = formula_.julia ? std::complex<double>() : batch.step.over(FloatExp(1, unit)),
      .dwell = static_cast<double>(batch.dwell),
      .close_pass = plain ? 0 : std::exp2(-12 / formula_.largest_power()),
  };
  BatchContext context{.setup = setup,
                       .kernels = kernels_for(setup),
                       .is_holomorphic = formula_.perturbable() && formula_.holomorphic()};
  context.varies_holomorphically = formula_.is_multibrot() && !formula_.julia;
  context.period_tolerance = period_tolerance(batch, plain);
  if (plain) {
    context.origin = formula_.julia ? constant_ : batch.center.over(1) + anchor_;
    return context;
  }
  if (!formula_.julia) {
    context.origin = batch.center.over(FloatExp(1, unit));
    context.reach = (abs(batch.center) + abs(batch.step) * batch.radius) * batch.aspect;
  }
  // A step raises an offset to the power at worst, and the rest of a run shrinks it by under 2^-128.
  if (formula_.julia || unit < -800)
    context.setup.floatexp_below = power_of_two(-800 / static_cast<int64_t>(formula_.largest_power()));
  return context;
}

// The series approximation takes the whole batch as far as it can, and then each patch. From there on every point is
// iterated by itself. Returns the work done.
double CpuBackend::iterate(const BatchContext& context, const Batch& batch, const Results& results,
                           const Task& task) const {
  thread_local Sweep sweep;
  thread_local TailRecorder recorder;
  const bool records = !(results.channels & TailRecorder::kChannels).empty();
  if (records) recorder.begin(formula_, context, results);
  sweep.begin(context, results, records ? &recorder : nullptr);

  SeriesApproximation series(context, task);
  const SeriesStart first = first_start(formula_, context, batch, anchor_);
  std::vector<SeriesStart> before_common(records ? 1 : 0, first), before_tails;
  const SeriesStart common = series.advance(first, 0, batch.radius, records ? &before_common : nullptr);
  for (const Patch* patch : batch.patches) {
    std::vector<SeriesStart> earlier = before_common;
    const SeriesStart start = series.advance(common, patch->center, patch->radius, records ? &earlier : nullptr);
    if (records) before_tails.push_back(earlier.front());
    if (start.is_inside) {
      for (const double id : patch->id) results.counts[static_cast<size_t>(id)] = HUGE_VAL;
      continue;
    }
    std::unique_ptr<PointArray> points = sweep.seed(*patch, start);
    known_interior_.remove_from(*points, batch, *patch, context.setup.plain, results);
    sweep.add(std::move(points), start.position);
  }
  SweepRunner runner(store_, id_, batch, results, task);
  const double work = series.work() + runner.run(sweep, batch.patches);
  if (!records) return work;

  std::vector<Patch> skipped;
  skipped.reserve(batch.patches.size());
  for (const Patch* patch : batch.patches) skipped.push_back(recorder.write(*patch));
  return work + record_skipped_tails(context.without_tangents(), skipped, before_tails, results.counts.size(), sweep,
                                     recorder, runner);
}

}  // namespace plunge
