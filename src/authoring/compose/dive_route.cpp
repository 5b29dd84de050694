#include "authoring/compose/dive_route.h"

#include <fmt/format.h>

#include "authoring/compose/dive.h"

namespace plunge::compose {
namespace {

struct DiveStep {
  Place place;
  std::string note{};  // If it is a sight of its own, about its own centre.
};

// A minibrot that lies only a little way down, for the dive to fly by.
std::optional<DiveStep> minibrot_nearby(const Formula& formula, const Place& place, const Task& task) {
  constexpr double kLeastOctaves = 2, kMostOctaves = 14;
  constexpr int64_t kLongestPeriod = 80, kPeriodsInADwell = 80;
  if (!has_minibrots(formula)) return std::nullopt;
  const std::optional<Minibrot> found = find_minibrot(formula, place.view, {1, 1}, kLongestPeriod, 0, task);
  const double below = found ? (place.view.radius / found->radius).log2() : 0;
  if (below < kLeastOctaves || below > kMostOctaves) return std::nullopt;
  return DiveStep{
      {View::at(found->center, found->radius, 0, found->skew), std::max(place.dwell, kPeriodsInADwell * found->period)},
      fmt::format("A fly-by of a minibrot of period {}.", found->period)};
}

std::optional<Route> dive_once(const Goal& goal, Random& random, const Task& task) {
  constexpr int kOctavesBetweenSights = 16, kMostRetreats = 24;
  constexpr int64_t kUsualDwell = 4000;
  FloatExp deepest = goal.start.view.radius * FloatExp::exp2(-goal.octaves);
  if (!goal.formula.perturbable()) deepest = std::max<FloatExp>(deepest, kSmallestPlainRadius * 8);
  Samplers samplers;
  std::vector<DiveStep> path{{goal.region.value_or(goal.start), goal.region ? "A part of the set to dive into." : ""}};
  size_t fly_by_after = 1 + random.below(5);
  // A dive that runs out of detail, or into chaos, where counts soar, backs up and goes another way.
  for (int retreats = 0; path.back().place.view.radius > deepest && retreats < kMostRetreats;) {
    const Place place = path.back().place;
    const double octaves = (goal.start.view.radius / place.view.radius).log2();
    task.report("diving", octaves / goal.octaves);
    if (path.size() > fly_by_after) {
      fly_by_after = SIZE_MAX;
      const std::optional<DiveStep> minibrot = minibrot_nearby(goal.formula, place, {task.stop});
      if (minibrot && minibrot->place.view.radius > deepest * 16) path.push_back(*minibrot);
      continue;
    }
    const std::optional<Place> next = next_place(goal.formula, place, random, samplers, {task.stop});
    const double allowed = static_cast<double>(std::max(goal.start.dwell, kUsualDwell)) * (2 + octaves / 20);
    if (next && static_cast<double>(next->dwell) <= allowed)
      path.push_back({*next});
    else
      path.resize(std::max<int64_t>(1, std::ssize(path) - 2 - retreats++ / 3));
  }
  if (path.size() < 2) return std::nullopt;
  Route route{.formula = goal.formula, .start = goal.start.view};
  const Place& end = path.back().place;
  for (const auto& [place, note] : std::span(path).first(path.size() - 1)) {
    const FloatExp radius = place.view.radius,
                   last = route.stops.empty() ? route.start.radius : route.stops.back().radius;
    const bool is_due =
        radius <= last.scaled(-kOctavesBetweenSights) && radius >= end.view.radius.scaled(kOctavesBetweenSights / 2);
    if (note.empty() && !is_due) continue;
    route.stops.push_back(
        {.center = (note.empty() ? end : place).view.anchor.moved({}, radius * 1e-6 / place.view.skew.longest()),
         .radius = radius,
         .dwell = place.dwell,
         .note = note.empty() ? "A place with much detail." : note});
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
