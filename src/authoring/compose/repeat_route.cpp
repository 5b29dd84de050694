#include "authoring/compose/repeat_route.h"

#include <fmt/format.h>

#include "authoring/compose/dive.h"
#include "authoring/compose/dive_route.h"
#include "iterate/orbit/morphing.h"

namespace plunge::compose {
namespace {

// The one that lays a figure along the picture. Nothing if it is about round.
std::optional<double> rotation_along(const Goal& goal, const Place& place, const Task& task) {
  Samplers samplers;
  const std::complex<double> elongation = CountGrid(goal.formula, place, {24, 24}, 1, samplers, task).elongation();
  if (std::abs(elongation) < 0.15) return std::nullopt;
  return std::arg(elongation) * 90 / std::numbers::pi + (goal.aspect < 1 ? 90 : 0);
}

std::optional<Route> repeat_once(const Goal& goal, Random& random, const Task& task) {
  constexpr int kMostRepeats = 10;
  const double start = depth_of(goal.start.view.radius), end = start + goal.octaves;
  Route route{.formula = goal.formula, .start = goal.start.view};
  Place place = goal.start;
  if (const double octaves =
          std::max(goal.region ? depth_of(goal.region->view.radius) + 4 : 8.0, goal.dive_share * end) - start;
      octaves > 2 * kOctavesInADiveStep) {
    Goal part = goal;
    part.octaves = octaves;
    part.most_tries = 2;
    const std::optional<Route> dive = find_dive_route(part, random, task);
    if (!dive) return std::nullopt;
    route.stops = as_sights(*dive);
    const Stop& last = route.stops.back();
    place = {unsheared_view(goal.formula, last.center, last.radius, task), last.dwell};
  }
  const double degree = goal.formula.lines()[0].degree();
  std::optional<Minibrot> minibrot;
  for (int repeat = 1; repeat <= kMostRepeats; ++repeat) {
    task.report("morphing", depth_of(place.view.radius) / end);
    const std::optional<Minibrot> next = minibrot_among_detail(goal.formula, place, random, task);
    if (!next) break;
    // It is kept only if it ends nearer to the goal than the last did.
    if (minibrot &&
        (depth_of(minibrot->radius) - start) * (depth_of(next->radius) - start) > goal.octaves * goal.octaves)
      break;
    minibrot = next;
    const FloatExp radius = repeat_radius(*next, place.view.radius * 1.5, degree, 1);
    place = {unsheared_view(goal.formula, next->center, radius, task), kDwellInPeriods * next->period};
    route.stops.push_back({Stop::Kind::kMorph, next->center, radius, rotation_along(goal, place, task), next->period,
                           place.dwell, fmt::format("Morph {}: the view before, {:g} times over.", repeat, degree)});
    if (depth_of(next->radius) >= end) break;
  }
  if (!minibrot) return std::nullopt;
  route.stops.push_back({Stop::Kind::kEnd,
                         minibrot->center,
                         minibrot->radius * 0.8,
                         {},
                         minibrot->period,
                         kDwellInPeriods * minibrot->period,
                         "The minibrot in the middle of the last shape.",
                         true});
  return route;
}

}  // namespace

std::optional<Route> find_repeat_route(const Goal& goal, Random& random, const Task& task) {
  if (!has_minibrots(goal.formula)) return std::nullopt;
  return best_of_a_few(
      goal, [&] { return repeat_once(goal, random, task); }, task);
}

}  // namespace plunge::compose
