#pragma once

#include <string>
#include <vector>

#include "authoring/compose/count_grid.h"
#include "authoring/compose/style.h"

namespace plunge::compose {

// Counts near a shape are a few times its period.
inline constexpr int64_t kDwellInPeriods = 16;

inline constexpr double kCostlyRoute = 2e9;

// A view on the way down that the camera slows for.
struct Stop {
  // A morph falls on a beat, and a sight is passed more quickly. The camera comes to a drift from the side. It comes to
  // rest at an end, but goes on into a fade.
  enum class Kind { kSight, kMorph, kDrift, kEnd, kFade };

  Kind kind = Kind::kSight;
  Point center{};
  FloatExp radius{};
  std::optional<double> rotation{};  // Any that is whole turns more will do; for a morph, half turns.
  int64_t period = 0;                // Of the minibrot that a morph or the end is about, if there is one.
  int64_t dwell = 0;                 // Enough to judge the views up to here.
  std::string note{};
  bool follows_rings = false;
};

// Where a film goes, with no times yet.
struct Route {
  Formula formula{};
  View start{};
  std::vector<Stop> stops{};  // The last, and no other, is an end or a fade.
  bool has_island = false;    // Its shapes grow from an embedded Julia set.
  bool starts_on_shape = false;

  // In proportion to the time that it took to find. Past kCostlyRoute, that is minutes.
  double cost() const { return static_cast<double>(stops.back().dwell) * std::max(1.0, depth_of(stops.back().radius)); }
  double octaves() const { return (start.radius / stops.back().radius).log2(); }
  // The share of a radius to which centres are written.
  double resolution() const { return formula.holomorphic() ? 1e-4 : 1e-4 / kLargestStretch; }
};

// What a route is sought for.
struct Goal {
  Formula formula{};
  Place start{};
  Style style = Style::kTrees;
  double octaves = 0;             // How far down it should go.
  double aspect = 1;              // The picture's width over its height.
  std::optional<Place> region{};  // Where a dive should begin, if not at the start.
  int most_tries = 5;
  double dive_share = 0.12;  // Of the final depth, before a route of repeats has its first.
};

// What the views along a route are like.
struct Review {
  double interest = 0;  // Their mean, from 0 to 1.
  int views = 0, dull_views = 0;
  int lopsided_morphs = 0;
  // The share of the route by which its longest stretch of rings, or of views that are much alike, is too long.
  double monotony = 0;

  bool is_sound() const { return dull_views <= views / 40 && lopsided_morphs == 0 && monotony == 0; }
};

// From 0 for a view that is blank, all inside or all grain, to 1.
double interest_of(const Formula& formula, const Place& place, Samplers& samplers, const Task& task);

// A view every so many octaves of the way down.
std::vector<Place> views_along(const Route& route, double stride, const Task& task);

// Probes a view every few octaves, and each morph.
Review review(const Route& route, const Task& task);

// Of a few tries, the one with the most interest and about the depth of the goal. Cheap routes get more tries.
std::optional<Route> best_of_a_few(const Goal& goal, const std::function<std::optional<Route>()>& attempt,
                                   const Task& task);

}  // namespace plunge::compose
