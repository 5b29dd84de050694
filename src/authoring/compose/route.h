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
  // A morph falls on a beat. A sight is passed more quickly, and the camera comes to rest at the end.
  enum class Kind { kSight, kMorph, kEnd };

  Kind kind = Kind::kSight;
  Point center{};
  FloatExp radius{};
  std::optional<double> rotation{};  // Any that is whole turns more will do; for a morph, half turns.
  int64_t period = 0;                // Of the minibrot that a morph or the end is about, if there is one.
  int64_t dwell = 0;                 // Enough to judge the views up to here.
  std::string note{};
};

// Where a film goes, with no times yet.
struct Route {
  Formula formula{};
  View start{};
  std::vector<Stop> stops{};  // Ever deeper. The last, and no other, is the end.
  int64_t island_period = 0;  // If its shapes grow from an embedded Julia set.
  int64_t last_period = 0;    // If it has morphs.

  // In proportion to the time that it took to find. Past kCostlyRoute, that is minutes.
  double cost() const { return static_cast<double>(stops.back().dwell) * std::max(1.0, depth_of(stops.back().radius)); }
  double octaves() const { return (start.radius / stops.back().radius).log2(); }
};

// What a route is sought for.
struct Goal {
  Formula formula{};
  Place start{};
  Style style = Style::kTrees;
  double octaves = 0;  // How far down it should go.
  double aspect = 1;   // The picture's width over its height.
};

// What the views along a route are like.
struct Review {
  double interest = 0;  // Their mean, from 0 to 1.
  int views = 0, dull_views = 0;
  int lopsided_morphs = 0;

  bool is_sound() const { return dull_views <= views / 40 && lopsided_morphs == 0; }
};

// From 0 for a view that is blank, all inside or all grain, to 1.
double interest_of(const Formula& formula, const Place& place, Samplers& samplers, const Task& task);

// Probes a view every few octaves, and each morph.
Review review(const Route& route, const Task& task);

// Of a few tries, the one with the most interest and about the depth of the goal. Cheap routes get more tries.
std::optional<Route> best_of_a_few(const Goal& goal, const std::function<std::optional<Route>()>& attempt,
                                   const Task& task);

}  // namespace plunge::compose
