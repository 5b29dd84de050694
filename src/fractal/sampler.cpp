#include "fractal/sampler.h"

#include <mutex>

#include "base/machine.h"
#include "fractal/ring.h"

namespace plunge {
namespace {

// Changes when counts do, so that stored tiles and probes are not mixed with new ones.
constexpr int kCountsVersion = 1;
// Down to this step plain doubles have 29 bits to spare, which the ring's tolerance needs most of.
constexpr double kFinestPlainStep = 0x1p-24;
constexpr double kSecondsPerWork = 1e-10;

// Legs of about the same depth share an orbit.
Wide depth_tier(Wide deepest) { return {1, deepest.exponent() & ~int64_t{3}}; }

// Plain iteration is perturbation about the orbit that stays at zero.
Trail zero_trail(int64_t run, int64_t length) {
  Trail trail{.z = std::vector<std::complex<double>>(length + 1), .stops = {}, .skips = {}, .complete = true};
  for (int64_t index = 0; index <= length; index += run) trail.stops.push_back({index});
  return trail;
}

const Trail& plain_trail(const Formula& formula) {
  // Under a negative power an escaped point comes back, so it must be seen at once.
  static const Trail long_runs = zero_trail(16, 128), single_steps = zero_trail(1, 24);
  return formula.perturbable() ? long_runs : single_steps;
}

bool in_cardioid_or_main_bulb(double x, double y) {
  const double q = (x - 0.25) * (x - 0.25) + y * y;
  return q * (q + x - 0.25) < y * y / 4 || (x + 1) * (x + 1) + y * y < 1.0 / 16;
}

// These two make up nine tenths of the Mandelbrot set's area, and have closed forms.
void drop_main_bulbs(Lanes& lanes, const Results& results) {
  for (size_t lane = lanes.size(); lane-- > 0;) {
    if (!in_cardioid_or_main_bulb(*lanes.at(lane, Lanes::kDcRe), *lanes.at(lane, Lanes::kDcIm))) continue;
    results.counts[static_cast<size_t>(*lanes.at(lane, Lanes::kId))] = HUGE_VAL;
    lanes.remove(lane);
  }
}

}  // namespace

Sampler::Sampler(const Formula& formula, const View& view, const Orbit::Resources& resources, Samplers::Meter& meter)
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
    if (formula_.julia) entry_.emplace(formula_, anchor_, deepest_, Orbit::Start::kAnchor, resources_);
    critical_.emplace(formula_, anchor_, deepest_, Orbit::Start::kCriticalPoint, resources_);
  }
  critical_->extend(dwell, task);
  if (entry_) entry_->extend(dwell, task);
  meter_.orbit_seconds += thread_cpu_seconds() - began;
}

Course Sampler::course_for(const Batch& batch, bool plain, bool gradients) const {
  const int64_t unit = plain ? 0 : abs(batch.step).exponent();
  const Setting setting{
      .family = formula_.family,
      .power = formula_.power,
      .per_log_power = 1 / std::log(std::abs(formula_.power)),
      .plain = plain,
      .tangents = gradients ? (formula_.is_quadratic() ? 1 : 2) : 0,
      .unit = unit,
      .c = plain ? std::complex<double>() : plain_constant_,
      .dc_step = formula_.julia ? std::complex<double>() : batch.step.over(Wide(1, unit)),
      .dwell = static_cast<double>(batch.dwell),
      .close_pass = plain ? 0 : std::exp2(-12 / formula_.power),
  };
  Course course{setting, kernels_for(setting), &plain_trail(formula_), &plain_trail(formula_), {}, {}, 0x1p-40};
  course.is_holomorphic = formula_.perturbable() && formula_.family.holomorphic();
  if (plain) {
    // An orbit that escapes moves by more than this in a lap, unless it is within 1/10,000 of a step of the set.
    course.period_tolerance = std::min(0x1p-20, abs(batch.step).to_double() * 0x1p-14);
    return course;
  }
  course.critical = &critical_->trail();
  course.entry = entry_ ? &entry_->trail() : course.critical;
  if (!formula_.julia) course.reach = abs(batch.center) + abs(batch.step) * batch.radius;
  // A step raises an offset to the power at worst, and the rest of a run shrinks it by under 2^-128.
  if (formula_.julia || unit < -800) course.narrowest = Wide(1, -800 / static_cast<int64_t>(formula_.power));
  return course;
}

double Sampler::iterate(const Batch& batch, bool plain, const Results& results, const Task& task) const {
  thread_local Sweep sweep;
  thread_local Ring ring;
  const Course course = course_for(batch, plain, !results.gradients.empty());
  const Wide unit(1, course.setting.unit);
  const std::complex<double> center = batch.center.over(unit) + (plain ? plain_anchor_ : 0);
  const std::complex<double> origin = formula_.julia ? (plain ? plain_constant_ : 0) : center;

  Front front{{course.entry}, {.exponent = course.setting.unit}};
  if (formula_.julia || formula_.power < 0) {
    // Zero is the pole of a negative power, so there the first step is taken to give c.
    front.position.start = formula_.julia ? 0 : 1;
    front.series.terms = {center, batch.step.over(unit)};
    front.series.term_count = 2;
  }
  double work = 0;
  Course rim_course = course;
  rim_course.setting.tangents = 0;
  rim_course.kernels = kernels_for(rim_course.setting);
  if (course.is_holomorphic) front = ring.advance(rim_course, origin, front, 0, batch.radius, work, task);

  sweep.begin(course, results);
  for (const Patch* patch : batch.patches) {
    const Front own = course.is_holomorphic
                          ? ring.advance(rim_course, origin, front, patch->center, patch->radius, work, task)
                          : front;
    std::unique_ptr<Lanes> lanes = sweep.blank(needs_wide(course, own.series));
    course.kernels.seed(course.setting, *patch, origin, own.series, own.position.start, *lanes);
    if (plain && formula_.is_quadratic() && !formula_.julia) drop_main_bulbs(*lanes, results);
    if (own.position.iterations() < course.setting.dwell) {
      sweep.add(std::move(lanes), own.position);
    } else {
      for (size_t lane = 0; lane < lanes->size(); ++lane)
        results.counts[static_cast<size_t>(*lanes->at(lane, Lanes::kId))] = NAN;
    }
  }
  return work + sweep.run(task);
}

}  // namespace plunge
