#include "authoring/compose/dive_route.h"

#include "authoring/compose/dive.h"

namespace plunge::compose {
namespace {

std::optional<Route> dive_once(const Goal& goal, Random& random, const Task& task) {
  constexpr int kStepsBetweenSights = 12, kMostRetreats = 24;
  constexpr int64_t kUsualDwell = 4000;
  FloatExp deepest = goal.start.view.radius * FloatExp::exp2(-goal.octaves);
  if (!goal.formula.perturbable()) deepest = std::max<FloatExp>(deepest, kSmallestPlainRadius * 8);
  Samplers samplers;
  std::vector<Place> places{goal.start};
  // A dive that runs out of detail, or into chaos, where counts soar, backs up and goes another way.
  for (int retreats = 0; places.back().view.radius > deepest && retreats < kMostRetreats;) {
    const double octaves = (goal.start.view.radius / places.back().view.radius).log2();
    task.report("diving", octaves / goal.octaves);
    const std::optional<Place> next = next_place(goal.formula, places.back(), random, samplers, {task.stop});
    const double allowed = static_cast<double>(std::max(goal.start.dwell, kUsualDwell)) * (2 + octaves / 20);
    if (next && static_cast<double>(next->dwell) <= allowed)
      places.push_back(*next);
    else
      places.resize(std::max<int64_t>(1, std::ssize(places) - 2 - retreats++ / 3));
  }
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
  return best_of_a_few(
      goal, [&] { return dive_once(goal, random, task); }, task);
}

std::vector<Stop> as_sights(Route dive) {
  dive.stops.back().kind = Stop::Kind::kSight;
  dive.stops.back().note = "The view that the morphs begin with.";
  return dive.stops;
}

}  // namespace plunge::compose
