#include "compose/dive_route.h"

#include "compose/dive.h"

namespace plunge::compose {
namespace {

std::optional<Route> dive_once(const Goal& goal, Random& random, const Task& task) {
  constexpr int kStepsBetweenSights = 12;
  FloatExp deepest = goal.start.view.radius * FloatExp::exp2(-goal.octaves);
  if (!goal.formula.perturbable()) deepest = std::max<FloatExp>(deepest, kSmallestPlainRadius * 8);
  Samplers samplers;
  std::vector<Place> places{goal.start};
  while (places.back().view.radius > deepest) {
    task.report("diving", (goal.start.view.radius / places.back().view.radius).log2() / goal.octaves);
    const std::optional<Place> next = next_place(goal.formula, places.back(), random, samplers, task);
    if (!next) break;
    places.push_back(*next);
  }
  // A dive that ran out of detail backs up to where it had some.
  if (places.back().view.radius > deepest) places.pop_back();
  if (places.size() < 2) return std::nullopt;
  Route route{.formula = goal.formula, .start = goal.start.view};
  const Place& end = places.back();
  for (size_t i = kStepsBetweenSights; i + kStepsBetweenSights / 2 < places.size(); i += kStepsBetweenSights) {
    const FloatExp radius = places[i].view.radius;
    route.stops.push_back({.center = end.view.anchor.moved({}, radius * 1e-6 / places[i].view.skew.longest()),
                           .radius = radius,
                           .dwell = places[i].dwell,
                           .note = "A place with much detail."});
  }
  route.stops.push_back({Stop::Kind::kEnd, end.view.anchor, end.view.radius, {}, 0, end.dwell, "The end of the dive."});
  return route;
}

}  // namespace

std::optional<Route> find_dive_route(const Goal& goal, Random& random, const Task& task) {
  constexpr int kMostDives = 4;
  std::optional<Route> best;
  double best_merit = 0;
  for (int dive = 0; dive < kMostDives; ++dive) {
    std::optional<Route> route = dive_once(goal, random, task);
    if (!route) continue;
    const Review seen = review(*route, task);
    if (seen.is_sound() && route->octaves() >= goal.octaves) return route;
    const double merit = seen.interest * route->octaves();
    if (!best || merit > best_merit) best = std::move(route), best_merit = merit;
  }
  return best;
}

}  // namespace plunge::compose
