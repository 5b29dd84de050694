#include "picture/density/density.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <chrono>
#include <cmath>

#include "core/base/bytes.h"
#include "core/base/machine.h"
#include "picture/density/histogram.h"
#include "picture/density/pilot.h"

namespace plunge {
namespace {

constexpr int kRecordVersion = 1;  // Raise it with any change to the sampling.
constexpr double kPassWork = 5 * kWorkPerSecond;
constexpr int64_t kLeastPasses = 4;
// A hit is spread if it weighs more than so many usual hits, held between these shares of the mean pixel.
constexpr double kHeaviestHits = 2, kFinestGrain = 0.005, kCoarsestGrain = 0.25;
// Each coarser level has four times the area, but takes only so much more weight: blots show more than grain.
constexpr double kWeightPerLevel = 3;
// A hit that would add more than this share of the mean even when spread widest is cut down, which thins the haze.
constexpr double kFaintestBlot = 0.06;
constexpr double kUnitsInHeaviest = 1 << 20;  // Rounding a hit to whole units loses about a millionth of the heaviest.

// The most weight that a tier's hit may put on a single pixel, and may have at all.
struct Limits {
  double sharp = 0, spread = 0;
};

// The sums so far. Each pass takes every so-manyth batch, so passes cost alike.
struct Sums {
  Histogram histogram;
  std::vector<Limits> limits;
  int64_t passes_done = 0;

  std::string record() {
    ByteWriter writer;
    writer.put(passes_done);
    writer.put_all(std::span(limits));
    writer.put_all(histogram.bins());
    return writer.bytes();
  }
  void restore(std::string_view record) {
    ByteReader reader(record);
    passes_done = reader.get<int64_t>();
    reader.get_all(std::span(limits));
    reader.get_all(histogram.bins());
  }
};

std::vector<Limits> limits_for(const Pilot& pilot, Size size, const Effort& effort) {
  const auto pixels = static_cast<double>(size.area());
  std::vector<Limits> limits;
  double mass = 0, hits = 0;
  for (size_t tier = 0; tier < pilot.masses.size(); ++tier) {
    mass += pilot.masses[tier];
    hits += pilot.hit_rates[tier] * pilot.map.expected_cost();
    const double mean = mass > 0 ? mass / pixels : 1e-12;
    const double sharp = mean * std::clamp(kHeaviestHits * pixels / std::max(hits, 1.0), kFinestGrain, kCoarsestGrain);
    limits.push_back(
        {sharp, effort.trim ? std::max(sharp, std::ldexp(kFaintestBlot * mean, 2 * effort.blur)) : HUGE_VAL});
  }
  return limits;
}

// One thread's part of the sampling.
class Worker {
 public:
  Worker(const DensityProblem& problem, Sums& progress)
      : problem_(problem), progress_(progress), adder_(progress.histogram) {}

  void add_samples(const ImportanceMap& map, Range samples, const Task& task) {
    const OrbitTracer tracer{problem_.formula, problem_.window};
    map.draw(samples, parameters_, weights_);
    tracer.follow(parameters_, problem_.dwells.back(), ends_, task);
    pieces_.clear();
    stamps_.clear();
    for (const OrbitEnd& end : ends_)
      if (end.hits > 0) add_piece(end, parameters_[end.orbit], end.last - 1, 1);
    // A cycle is drawn once, with the weight of all its turns up to the dwell.
    for (const OrbitEnd& end : ends_) {
      if (end.hits == 0 || end.period == 0) continue;
      add_piece(end, end.z, end.period,
                static_cast<double>(problem_.dwells.back() - end.last) / static_cast<double>(end.period));
    }
    tracer.trace(
        pieces_, [this](std::span<const double> hits) { add_hits(hits); }, task);
  }
  void flush() { adder_.flush(); }

 private:
  // Where and how much each hit of a piece adds.
  struct Stamp {
    Histogram::Grid grid;
    float amount;
  };

  void add_piece(const OrbitEnd& end, std::complex<double> after, int64_t length, double turns) {
    const int tier = problem_.tier_of(end);
    if (tier < 0) return;
    const Limits& limits = progress_.limits[tier];
    const double weight = std::min(weights_[end.orbit], limits.spread) / limits.sharp;
    int level = 0;
    double most = 1;
    for (; level < progress_.histogram.coarsest() && weight > most; ++level) most *= kWeightPerLevel;
    pieces_.push_back({after, parameters_[end.orbit], length});
    constexpr double kLargestAmount = 0x1p48;  // Far past white, and far from overflowing a sum.
    const double amount = std::min(weight * turns * kUnitsInHeaviest + 0.5, kLargestAmount);
    stamps_.push_back({progress_.histogram.grid(tier, level), static_cast<float>(amount)});
  }

  void add_hits(std::span<const double> hits) {
    for (const double packed : hits) {
      const Hit hit(packed);
      const Stamp& stamp = stamps_[hit.piece()];
      adder_.add(stamp.grid.bin_of(hit.x(), hit.y()), stamp.amount);
    }
  }

  const DensityProblem& problem_;
  Sums& progress_;
  Histogram::Adder adder_;
  std::vector<std::complex<double>> parameters_;
  std::vector<double> weights_;
  std::vector<OrbitEnd> ends_;
  std::vector<OrbitPiece> pieces_;
  std::vector<Stamp> stamps_;
};

Digest key_of(const DensityProblem& problem, const Effort& effort) {
  return digest_of("density", kRecordVersion, problem, effort.work, effort.blur, effort.trim);
}

int64_t pass_count(const Effort& effort) {
  return std::max(kLeastPasses, static_cast<int64_t>(effort.work / kPassWork));
}

void count_work(const DensityStorage& storage, int64_t orbits, double seconds) {
  if (storage.meter == nullptr) return;
  storage.meter->samples += orbits;
  storage.meter->sample_seconds += seconds;
}

void run_passes(const DensityProblem& problem, const Effort& effort, const DensityStorage& storage, Sums& progress,
                const Task& task) {
  const int64_t passes = pass_count(effort);
  const auto began = std::chrono::steady_clock::now();
  auto kept = began;
  Pilot pilot = run_pilot(problem, effort.work, task);
  pilot.map.allot(effort.work, HUGE_VAL, problem.seed);
  progress.limits = limits_for(pilot, problem.size(), effort);
  count_work(storage, pilot.orbits, pilot.seconds);
  const int64_t count = pilot.map.sample_count();
  tbb::enumerable_thread_specific<Worker> workers([&] { return Worker(problem, progress); });
  const auto add_batch = [&](int64_t index) {
    const Stopwatch stopwatch;
    workers.local().add_samples(pilot.map, batch_of(index, count), task);
    count_work(storage, batch_of(index, count).size(), stopwatch.seconds());
  };
  while (progress.passes_done < passes) {
    tbb::task_group_context whole(tbb::task_group_context::isolated);
    tbb::parallel_for(progress.passes_done++, batch_count(count), passes, add_batch, whole);
    task.report("tracing orbits", static_cast<double>(progress.passes_done) / static_cast<double>(passes));
    const auto now = std::chrono::steady_clock::now();
    const bool last = progress.passes_done == passes;
    const bool keep =
        storage.store != nullptr && (now - (last ? began : kept) >= storage.every || (last && storage.quick_too));
    if (!keep && !last) continue;
    for (Worker& worker : workers) worker.flush();
    if (keep) storage.store->put(key_of(problem, effort), progress.record(), progress.passes_done);
    kept = now;
  }
}

}  // namespace

Densities measure_density(const DensityProblem& problem, const Effort& effort, const DensityStorage& storage,
                          const Task& task) {
  Sums progress{Histogram(problem.size(), problem.tiers(), effort.blur), std::vector<Limits>(problem.tiers())};
  if (storage.store != nullptr) {
    if (const std::optional<std::string> record = storage.store->get(key_of(problem, effort)))
      progress.restore(*record);
  }
  if (progress.passes_done < pass_count(effort)) run_passes(problem, effort, storage, progress, task);

  Densities densities;
  for (int tier = 0; tier < problem.tiers(); ++tier) {
    const double scale = progress.limits[tier].sharp / kUnitsInHeaviest * std::norm(problem.window.x);
    std::vector<float> values = progress.histogram.flattened(tier);
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = static_cast<float>(values[i] * scale) + (tier > 0 ? densities.back()[i] : 0);
    densities.push_back(std::move(values));
  }
  return densities;
}

}  // namespace plunge
