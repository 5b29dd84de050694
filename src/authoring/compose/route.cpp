#include "authoring/compose/route.h"

#include <tbb/parallel_for.h>

#include "iterate/orbit/natural_skew.h"

namespace plunge::compose {
namespace {

constexpr double kWideScreen = 16.0 / 9;
// Below this interest, filaments cover under a tenth of a view.
constexpr double kDullInterest = 0.28;
constexpr double kLeastSymmetry = 0.8;

}  // namespace

double interest_of(const Formula& formula, const Place& place, Samplers& samplers, const Task& task) {
  // A few rows of a picture that is 128 pixels wide.
  const CountGrid grid(formula, place, {128, 8}, kWideScreen, samplers, task);
  // The eye needs some smooth ground to see figures against.
  constexpr double kRich = 0.3, kCrowded = 0.15;
  const double crowding = std::max(0.0, grid.crowding() - kCrowded) / (1 - kCrowded);
  return std::min(grid.detail() / kRich, 1.0) * (1 - 0.7 * std::sqrt(crowding)) *
         std::clamp(2 - 4 * grid.inside_share(), 0.0, 1.0);
}

Review review(const Route& route, const Task& task) {
  constexpr double kLeastStride = 2, kMostViews = 150;
  // The first octaves show much what the start does, which is not the route's doing.
  constexpr double kUnjudgedOctaves = 4;
  const double stride = std::max(kLeastStride, route.octaves() / kMostViews);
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
  Samplers samplers;
  std::vector<double> interests(places.size());
  std::atomic<size_t> next = 0;  // In order, so that threads share a leg's orbit.
  tbb::parallel_for(size_t{0}, places.size(), [&](size_t /*turn*/) {
    const size_t index = next++;
    interests[index] = interest_of(route.formula, places[index], samplers, {task.stop});
    task.report("checking the route", static_cast<double>(index) / static_cast<double>(places.size()));
  });

  Review result{.views = static_cast<int>(places.size())};
  for (const double interest : interests) {
    result.interest += interest / result.views;
    if (interest < kDullInterest) ++result.dull_views;
  }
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
  constexpr int kMostTries = 8;
  std::optional<Route> best;
  double best_merit = 0, spent = 0;
  bool is_sound = false;
  for (int tries = 0; tries < kMostTries && spent < kCostlyRoute / (is_sound ? 50 : 2); ++tries) {
    std::optional<Route> route = attempt();
    spent += route ? route->cost() : kCostlyRoute / 8;
    if (!route) continue;
    const Review seen = review(*route, task);
    is_sound = is_sound || seen.is_sound();
    const double fit = std::min(route->octaves() / goal.octaves, goal.octaves / route->octaves());
    const double merit =
        std::min(fit, 0.8) * seen.interest * std::pow(1 - static_cast<double>(seen.dull_views) / (seen.views + 1), 4);
    if (!best || merit > best_merit) best = std::move(route), best_merit = merit;
  }
  return best;
}

}  // namespace plunge::compose
