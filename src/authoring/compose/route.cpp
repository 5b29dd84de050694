#include "authoring/compose/route.h"

#include <tbb/parallel_for.h>

#include "iterate/orbit/natural_skew.h"

namespace plunge::compose {
namespace {

constexpr double kWideScreen = 16.0 / 9;
// Below this interest, filaments cover under a tenth of a view.
constexpr double kDullInterest = 0.28;
constexpr double kLeastSymmetry = 0.8;

// A few rows of a picture that is 128 pixels wide.
CountGrid glance_at(const Formula& formula, const Place& place, Samplers& samplers, const Task& task) {
  return {formula, place, {128, 8}, kWideScreen, samplers, task};
}

double interest_of(const CountGrid& grid) {
  // The eye needs some smooth ground to see figures against.
  constexpr double kRich = 0.3, kCrowded = 0.15;
  const double crowding = std::max(0.0, grid.crowding() - kCrowded) / (1 - kCrowded);
  return std::min(grid.detail() / kRich, 1.0) * (1 - 0.7 * std::sqrt(crowding)) *
         std::clamp(2 - 4 * grid.inside_share(), 0.0, 1.0);
}

struct Impression {
  double interest = 0, detail = 0, crowding = 0, roundness = 0;

  bool is_like(const Impression& other) const {
    constexpr double kRings = 0.85;
    return std::min(roundness, other.roundness) > kRings ||
           (std::abs(detail - other.detail) < 0.07 && std::abs(crowding - other.crowding) < 0.04 &&
            std::abs(roundness - other.roundness) < 0.15);
  }
};

// The most views in a row that are like the first of them.
size_t longest_likeness(std::span<const Impression> views) {
  size_t longest = 0;
  for (auto first = views.begin(); first != views.end(); ++first)
    longest = std::max<size_t>(longest, std::find_if_not(first, views.end(), [&](const Impression& view) {
                                          return view.is_like(*first);
                                        }) - first);
  return longest;
}

}  // namespace

double interest_of(const Formula& formula, const Place& place, Samplers& samplers, const Task& task) {
  return interest_of(glance_at(formula, place, samplers, task));
}

std::vector<Place> views_along(const Route& route, double stride, const Task& task) {
  // The first octaves show much what the start does, which is not the route's doing.
  constexpr double kUnjudgedOctaves = 4;
  std::vector<Place> places;
  FloatExp radius = route.start.radius * FloatExp::exp2(-kUnjudgedOctaves);
  for (const Stop& stop : route.stops) {
    const SkewProfile skews(route.formula, stop.center, stop.radius, {task.stop});
    for (; radius > stop.radius; radius = radius * FloatExp::exp2(-stride)) {
      View view = View::at(stop.center, radius, 0, skews.at(radius));
      view.deepest = std::min(view.deepest, stop.radius / skews.at(stop.radius).longest());
      places.push_back({view, stop.dwell});
    }
  }
  return places;
}

Review review(const Route& route, const Task& task) {
  constexpr double kLeastStride = 2.5, kMostViews = 80;
  const double stride = std::max(kLeastStride, route.octaves() / kMostViews);
  const std::vector<Place> places = views_along(route, stride, task);
  Samplers samplers;
  std::vector<Impression> views(places.size());
  std::atomic<size_t> next = 0;  // In order, so that threads share a leg's orbit.
  tbb::parallel_for(size_t{0}, places.size(), [&](size_t /*turn*/) {
    const size_t index = next++;
    const CountGrid grid = glance_at(route.formula, places[index], samplers, {task.stop});
    views[index] = {interest_of(grid), grid.detail(), grid.crowding(), grid.roundness()};
    task.report("checking the route", static_cast<double>(index) / static_cast<double>(places.size()));
  });

  Review result{.views = static_cast<int>(places.size())};
  for (const Impression& view : views) {
    result.interest += view.interest / result.views;
    if (view.interest < kDullInterest) ++result.dull_views;
  }
  // The rings before a minibrot cannot be helped. They are hurried through, or left out.
  constexpr double kBearableOctaves = 20, kBearableShare = 0.12;
  const auto rings = std::ranges::find(route.stops, true, &Stop::follows_rings);
  if (rings != route.stops.begin() && rings != route.stops.end())
    views.resize(
        std::ranges::count_if(places, [&](const Place& place) { return place.view.radius > rings[-1].radius; }));
  const double alike = stride * static_cast<double>(longest_likeness(views));
  result.monotony =
      std::max(0.0, alike - std::max(kBearableOctaves, kBearableShare * route.octaves())) / route.octaves();
  for (const Stop& stop : route.stops) {
    if (stop.kind != Stop::Kind::kMorph || !route.formula.is_quadratic()) continue;
    const Place place{View::at(stop.center, stop.radius), stop.dwell};
    if (CountGrid(route.formula, place, {40, 24}, kWideScreen, samplers, task).symmetry() < kLeastSymmetry)
      ++result.lopsided_morphs;
  }
  return result;
}

std::optional<Route> best_of_a_few(const Goal& goal, const std::function<std::optional<Route>()>& attempt,
                                   const Task& task) {
  std::optional<Route> best;
  double best_merit = 0, spent = 0;
  bool is_sound = false;
  for (int tries = 0; tries < goal.most_tries && (!best || spent < kCostlyRoute / (is_sound ? 200 : 40)); ++tries) {
    std::optional<Route> route = attempt();
    spent += route ? route->cost() : 0;
    if (!route) continue;
    const Review seen = review(*route, task);
    is_sound = is_sound || seen.is_sound();
    const double fit = std::min(route->octaves() / goal.octaves, goal.octaves / route->octaves());
    const double merit = std::min(fit, 0.8) * seen.interest * std::pow(1 - seen.monotony, 3) *
                         std::pow(1 - static_cast<double>(seen.dull_views) / (seen.views + 1), 4);
    if (!best || merit > best_merit) best = std::move(route), best_merit = merit;
  }
  return best;
}

}  // namespace plunge::compose
