#include "authoring/compose/morph_route.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "authoring/compose/constants.h"
#include "authoring/compose/dive.h"
#include "authoring/compose/dive_route.h"
#include "authoring/compose/julia.h"
#include "authoring/compose/opening.h"

namespace plunge::compose {
namespace {

// The last shape's minibrot lies about a third deeper than the shape.
constexpr double kEndGrowth = 4.0 / 3;
// A film of this many octaves has room for three shapes, and for the choice of a route that is not too deep.
constexpr double kRoomyOctaves = 120;
constexpr int64_t kEndDwellInPeriods = 100;

// How many times as deep each morph is as the one before, as measured.
double growth_of(Style style) { return style == Style::kRings ? 1.24 : style == Style::kCrosses ? 1.7 : 1.47; }

// The depth for the first shape that lets the most morphs end at `end`. Many of one style grow too alike, though.
double opening_depth_for(double end, Style style) {
  constexpr double kShallowest = 26;
  const double most = (end > 400 ? 6.0 : 5.0) + (style == Style::kRings ? 1 : 0);
  const double morphs = std::log(end / kEndGrowth / kShallowest) / std::log(growth_of(style));
  return end / kEndGrowth / std::pow(growth_of(style), std::floor(std::clamp(morphs, 2.0, most)));
}

// Lays the stops of one route.
class RouteBuilder {
 public:
  RouteBuilder(const Goal& goal, const Opening& opening)
      : goal_(goal), route_{.start = goal.start.view, .stops = opening.sights, .has_island = opening.is_doubled} {}

  void add_morph(const Shape& shape, const std::string& note) {
    const Framing framing = frame(shape, goal_.aspect);
    add_echoes(shape.nucleus, framing.radius, "An earlier shape comes round again, doubled.");
    route_.stops.push_back({.kind = Stop::Kind::kMorph,
                            .center = shape.nucleus.center,
                            .radius = framing.radius,
                            .rotation = framing.rotation,
                            .period = shape.nucleus.period,
                            .dwell = kDwellInPeriods * shape.nucleus.period,
                            .note = note});
    shapes_seen_.push_back(framing.radius);
  }

  Route end_on(const Nucleus& nucleus) {
    const FloatExp size = abs(nucleus.size()), radius = size * 1.7;
    const size_t last_shape = route_.stops.size();
    add_echoes(nucleus, radius, "The shapes double again, into a ring about the minibrot.");
    route_.stops.push_back({.kind = Stop::Kind::kEnd,
                            .center = nucleus.center.moved(nucleus.size() * -0.5, size * 1e-8),
                            .radius = radius,
                            .rotation = degrees_of(nucleus.size()) - (goal_.aspect < 1 ? 90 : 0),
                            .period = nucleus.period,
                            .dwell = kEndDwellInPeriods * nucleus.period,
                            .note = "The minibrot in the middle of the last shape."});
    for (Stop& stop : std::span(route_.stops).subspan(last_shape)) stop.follows_rings = true;
    return route_;
  }

 private:
  // On the way down to a minibrot, every shape that was passed comes again doubled. In a long leg, some become sights.
  void add_echoes(const Nucleus& nucleus, FloatExp leg_end, const std::string& note) {
    constexpr double kOctavesApart = 18;
    if (shapes_seen_.empty()) return;
    const FloatExp size = abs(nucleus.size());
    FloatExp last = shapes_seen_.back();
    // The list grows as it is read, since echoes have echoes.
    for (size_t i = 0; i < shapes_seen_.size(); ++i) {
      const FloatExp echo = sqrt(shapes_seen_[i] * size);
      if ((last / echo).log2() < kOctavesApart || (echo / leg_end).log2() < kOctavesApart / 2) continue;
      route_.stops.push_back(
          {.center = nucleus.center, .radius = echo, .dwell = kDwellInPeriods * nucleus.period, .note = note});
      shapes_seen_.push_back(last = echo);
    }
  }

  const Goal& goal_;
  Route route_;
  std::vector<FloatExp> shapes_seen_;  // Their radii, falling.
};

// Whether one more morph, after the one about this minibrot, would end nearer to the goal.
bool has_room_after(const Nucleus& nucleus, Style style, const Goal& goal) {
  const double start = depth_of(goal.start.view.radius), depth = depth_of(abs(nucleus.size()));
  return (depth - start) * (depth * growth_of(style) - start) < goal.octaves * goal.octaves;
}

// Deep down, finding a view's nodes takes long, and is worth it only for a morph that follows.
Shape first_shape(const Opening& opening, bool will_morph, const Task& task) {
  const NodeSearch& search = opening.search;
  if (opening.is_doubled) return survey_shape(opening.nucleus, search, task);
  if (will_morph) return redoubled(survey_shape(opening.nucleus, search, task));
  return redoubled({opening.nucleus, search.radius + abs(search.center.minus(opening.nucleus.center, search.radius))});
}

// For when the style's nodes will not do, as in a shallow view, where they are bulbs and large islands.
std::optional<Shape> doubled_anywhere(const Shape& shape, Style style, const Goal& goal, Random& random,
                                      const Task& task) {
  const View view = View::at(shape.nucleus.center, frame(shape, 1).radius);
  const std::optional<Opening> opening = open_on_view({view, kDwellInPeriods * shape.nucleus.period}, random, task);
  if (!opening) return std::nullopt;
  return first_shape(*opening, has_room_after(opening->nucleus, style, goal), task);
}

std::optional<Route> grow_route(const Goal& goal, const Opening& opening, Random& random, const Task& task) {
  constexpr int kMostStages = 16;
  task.report("morphing", 0);
  const double end = depth_of(goal.start.view.radius) + goal.octaves;
  const Style style = goal.style == Style::kJulia ? pick_style(random) : goal.style;
  RouteBuilder builder(goal, opening);
  Shape shape = first_shape(opening, has_room_after(opening.nucleus, style, goal), task);
  builder.add_morph(shape, opening.is_doubled ? "An embedded Julia set, which the morphs begin with."
                                              : "Morph 1: the view, doubled.");
  const int least_stages = opening.is_doubled && goal.octaves >= kRoomyOctaves ? 2 : 0;
  for (int stage = 0; stage < least_stages || (stage < kMostStages && has_room_after(shape.nucleus, style, goal));
       ++stage) {
    task.report("morphing", depth_of(abs(shape.nucleus.size())) / end);
    std::optional<Shape> next = morph(shape, style, stage, random, task);
    if (!next && stage < 2 && opening.is_doubled) return std::nullopt;
    const bool is_fourfold = next && style == Style::kCrosses;
    if (!next) next = doubled_anywhere(shape, style, goal, random, task);
    if (!next) break;
    shape = is_fourfold ? redoubled(*next) : std::move(*next);
    builder.add_morph(shape, fmt::format("Morph {}: the shape, {}.", stage + (opening.is_doubled ? 1 : 2),
                                         is_fourfold ? "fourfold" : "doubled"));
  }
  const Route route = builder.end_on(shape.nucleus);
  return goal.style == Style::kJulia ? in_julia_set(route, shape.nucleus, goal.aspect, random) : route;
}

// Higher for an opening with interest all the way, the depth that was wanted, and a period that is quick to draw.
double merit_of(const Opening& opening, const Goal& goal, double depth, const Task& task) {
  Route route{.start = goal.start.view, .stops = opening.sights};
  const int64_t dwell = kDwellInPeriods * opening.nucleus.period;
  route.stops.push_back({Stop::Kind::kMorph, opening.nucleus.center, opening.search.radius, {}, 0, dwell});
  const Review seen = review(route, {task.stop});
  double merit = seen.interest - 0.1 * seen.dull_views - seen.lopsided_morphs -
                 std::abs(std::log(depth_of(opening.search.radius) / depth)) -
                 0.05 * std::log(static_cast<double>(opening.nucleus.period));
  if (goal.style == Style::kJulia) merit += whole_julia_interest(opening.sights.front().center, task);
  return merit;
}

// A dive from afar seldom enters the valleys, so they are given their share. Only there are whole Julia sets striking.
std::optional<Place> pick_region(const Goal& goal, Random& random, const Task& task) {
  constexpr double kValleyShare = 0.4, kLargestRegion = 0.5;
  const View& view = goal.start.view;
  const bool is_whole_set = view.radius > 1 && abs(view.anchor.minus(point_of(-0.6, 0.1), 1)) < 0.7;
  if (is_whole_set && goal.style == Style::kJulia)
    return Place{View::at(point_of(pick_valley_constant(60, 200, random).c, 1e-6), 0.008)};
  if (is_whole_set && random.uniform() < kValleyShare)
    return Place{View::at(point_of(pick_valley_constant(25, 60, random).c, 1e-6), 0.03)};
  Samplers samplers;
  std::optional<Place> region = goal.start;
  while (region && region->view.radius > kLargestRegion) region = next_place({}, *region, random, samplers, task);
  return region;
}

// The best few of many, the best first. They share a region, as else the best of every seed would be much alike.
std::vector<Opening> openings_from_afar(const Goal& goal, double depth, Random& random, const Task& task) {
  constexpr size_t kKept = 3;
  const auto tried = static_cast<size_t>(std::clamp(goal.octaves / 6, 8.0, 32.0));
  const std::optional<Place> region = pick_region(goal, random, task);
  if (!region) return {};
  struct Trial {
    Random random;
    std::optional<Opening> opening{};
    double merit = -std::numeric_limits<double>::infinity();
  };
  std::vector<Trial> trials;
  trials.reserve(tried);
  while (trials.size() < tried) trials.push_back({random.fork()});
  std::atomic<int> done = 0;
  tbb::parallel_for(size_t{0}, tried, [&](size_t i) {
    Trial& trial = trials[i];
    trial.opening = open_on_embedded_julia_set(*region, depth, trial.random, {task.stop});
    if (trial.opening) trial.merit = merit_of(*trial.opening, goal, depth, task);
    task.report("looking for a first shape", static_cast<double>(++done) / static_cast<double>(tried));
  });
  std::ranges::stable_sort(trials, std::greater(), &Trial::merit);
  std::vector<Opening> openings;
  for (const Trial& trial : trials)
    if (trial.opening && openings.size() < kKept) openings.push_back(*trial.opening);
  return openings;
}

// About a minibrot, the nearest others may be too near to fill the film, and too deep to morph. Then it dives first.
std::vector<Opening> opening_at_hand(const Goal& goal, Random& random, const Task& task) {
  const std::optional<Opening> first = open_on_view(goal.start, random, task);
  if (!first) return {};
  const auto share_filled = [&](const Opening& opening) {
    return (goal.start.view.radius / abs(opening.nucleus.size())).log2() / goal.octaves;
  };
  if (share_filled(*first) > 0.5 || has_room_after(first->nucleus, goal.style, goal)) return {*first};
  Goal part = goal;
  part.octaves *= (1 - share_filled(*first)) / 2.5;
  const std::optional<Route> dive = find_dive_route(part, random, task);
  if (!dive) return {*first};
  const Stop& end = dive->stops.back();
  std::optional<Opening> second = open_on_view({View::at(end.center, end.radius), end.dwell}, random, task);
  if (!second || share_filled(*second) > 2) return {*first};
  second->sights = as_sights(*dive);
  return {*second};
}

}  // namespace

std::optional<Route> find_morph_route(const Goal& goal, Random& random, const Task& task) {
  constexpr int kMostRounds = 4;
  constexpr double kMostExcess = 1.12;  // Over the goal's depth.
  const double end = depth_of(goal.start.view.radius) + goal.octaves;
  const double least_depth = least_opening_depth(goal.start),
               depth = std::max(least_depth, opening_depth_for(end, goal.style));
  const bool is_afar =
      goal.start.view.radius > 0.01 || least_depth * std::pow(growth_of(Style::kTrees), 2) * kEndGrowth < end;
  std::optional<Route> best;
  double best_merit = 0;
  for (int round = 0; round < kMostRounds; ++round) {
    // The view itself is also the last resort.
    const bool is_at_hand = !is_afar || (round == kMostRounds - 1 && !best);
    for (const Opening& opening :
         is_at_hand ? opening_at_hand(goal, random, task) : openings_from_afar(goal, depth, random, task)) {
      std::optional<Route> route = grow_route(goal, opening, random, task);
      if (!route) continue;
      const Review seen = review(*route, task);
      const double haste =
          is_at_hand || goal.octaves < kRoomyOctaves ? 0 : route->octaves() / goal.octaves - kMostExcess;
      if (seen.is_sound() && haste <= 0) return route;
      const double merit =
          seen.interest - seen.lopsided_morphs - 0.1 * seen.dull_views - 2 * seen.monotony - std::max(0.0, haste);
      if (!best || merit > best_merit) best = std::move(route), best_merit = merit;
    }
    if (best && (round > 1 || best->cost() * (round + 1) > kCostlyRoute / 100)) break;
  }
  return best;
}

}  // namespace plunge::compose
