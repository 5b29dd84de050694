#include "picture/density/pilot.h"

#include <tbb/parallel_for.h>

#include <atomic>
#include <cmath>
#include <numeric>

#include "core/base/machine.h"

namespace plunge {
namespace {

constexpr int kSettlingRounds = 6;  // At the window's own size.
constexpr double kShareOfWork = 0.2, kLeastRoundWork = 2e6, kMostRoundWork = 1e9, kMostRoundSamples = 2e6;
// In steps: setting an orbit up, adding a hit to the histogram, and one step of the dearer formulas.
constexpr double kOrbitCost = 45, kHitCost = 8, kWholePowerCost = 0.7, kRealPowerCost = 15;

struct Trial {
  int tier = -1;
  float hits = 0;   // As they will be added.
  float light = 0;  // Hits with a cycle counted as often as it is gone round.
  float weight = 0, cost = 0;
};

Trial trial_of(const DensityProblem& problem, const OrbitEnd& end, double weight) {
  const Formula& formula = problem.formula;
  const double step = formula.is_quadratic()  ? 1
                      : formula.perturbable() ? kWholePowerCost * formula.power
                                              : kRealPowerCost;
  const int tier = problem.tier_of(end);
  const double hits = tier < 0 ? 0 : end.hits, steps = static_cast<double>(end.last);
  const double light = problem.bounded ? hits * static_cast<double>(problem.dwells[0]) / steps : hits;
  const double cost = kOrbitCost + (hits > 0 ? 3 : 1) * step * steps + kHitCost * hits;
  return {.tier = tier,
          .hits = static_cast<float>(hits),
          .light = static_cast<float>(light),
          .weight = static_cast<float>(weight),
          .cost = static_cast<float>(cost)};
}

std::vector<Trial> try_samples(const DensityProblem& problem, const Window& window, Pilot& pilot, const Task& task) {
  const ImportanceMap& map = pilot.map;
  std::atomic<double> seconds = 0;
  std::vector<Trial> trials(map.sample_count());
  const auto try_batch = [&](int64_t index) {
    const Stopwatch stopwatch;
    const Range samples = batch_of(index, map.sample_count());
    std::vector<std::complex<double>> parameters;
    std::vector<double> weights;
    std::vector<OrbitEnd> ends;
    map.draw(samples, parameters, weights);
    OrbitTracer{problem.formula, window}.follow(parameters, problem.dwells.back(), ends, task);
    for (const OrbitEnd& end : ends) trials[samples.first + end.orbit] = trial_of(problem, end, weights[end.orbit]);
    seconds += stopwatch.seconds();
  };
  tbb::task_group_context whole(tbb::task_group_context::isolated);
  tbb::parallel_for(int64_t{0}, batch_count(map.sample_count()), try_batch, whole);
  pilot.orbits += std::ssize(trials);
  pilot.seconds += seconds;
  return trials;
}

void tally(const std::vector<Trial>& trials, int tiers, Pilot& pilot) {
  pilot.masses.assign(tiers, 0);
  pilot.hit_rates.assign(tiers, 0);
  for (const Trial& trial : trials) {
    if (trial.tier < 0) continue;
    pilot.masses[trial.tier] += double{trial.light} * trial.weight;
    pilot.hit_rates[trial.tier] += trial.light / pilot.map.expected_cost();
  }
}

// A tier shows in its own channel and in those of the higher dwells, and each channel is exposed by its own mass.
std::vector<ImportanceMap::Outcome> outcomes_of(const std::vector<Trial>& trials, std::vector<double> masses) {
  std::partial_sum(masses.begin(), masses.end(), masses.begin());
  std::vector<double> visibility(masses.size() + 1);
  for (size_t tier = masses.size(); tier-- > 0;) {
    const double exposure = masses[tier] > 0 ? masses.back() / masses[tier] : 0;
    visibility[tier] = visibility[tier + 1] + exposure * exposure;
  }
  std::vector<ImportanceMap::Outcome> outcomes;
  outcomes.reserve(trials.size());
  for (const Trial& trial : trials) {
    // Between hits that scatter, whose variances add, and hits that pile on one pixel: long orbits draw streaks.
    const double variance = trial.tier < 0 ? 0 : visibility[trial.tier] * trial.light * std::sqrt(trial.light);
    outcomes.push_back({static_cast<float>(std::min(variance, 1e37)), trial.cost});
  }
  return outcomes;
}

}  // namespace

Pilot run_pilot(const DensityProblem& problem, double work, const Task& task) {
  const Window& goal = problem.window;
  const double widest = ImportanceMap::kReach / goal.pixel_size();
  const int narrowing = std::max(0, std::ilogb(widest / std::min(goal.half_width, goal.half_height)));
  const int rounds = narrowing + kSettlingRounds;
  const double round_work = std::clamp(kShareOfWork * work / rounds, kLeastRoundWork, kMostRoundWork);
  Pilot pilot;
  for (int round = 0; round < rounds; ++round) {
    Window window = goal;
    if (round < narrowing) {
      window.half_width = std::max(goal.half_width, std::ldexp(widest, -round - 1));
      window.half_height = std::max(goal.half_height, std::ldexp(widest, -round - 1));
    }
    // The first rounds are small, while little is known of what samples cost.
    const double most = std::min(kMostRoundSamples, std::ldexp(8192, round));
    pilot.map.allot(round_work, most, digest_of(problem.seed, round).low);
    const std::vector<Trial> trials = try_samples(problem, window, pilot, task);
    tally(trials, problem.tiers(), pilot);
    pilot.map.learn(outcomes_of(trials, pilot.masses));
    task.report("finding orbits", (round + 1.0) / rounds);
  }
  return pilot;
}

}  // namespace plunge
