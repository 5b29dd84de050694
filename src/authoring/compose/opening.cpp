#include "authoring/compose/opening.h"

#include <fmt/format.h>

#include "authoring/compose/constants.h"
#include "authoring/compose/dive.h"

namespace plunge::compose {
namespace {

// As measured: an island is about twice as deep as the view that it is the largest in, and its embedded Julia sets are
// half as deep again.
constexpr double kOpeningDepthRatio = 3.1, kOpeningDepthExcess = 9;

// Fewer starts where each orbit is long or has many digits.
int affordable_starts(int wanted, int64_t steps, FloatExp radius) {
  constexpr double kStepsAfforded = 3e6;
  constexpr int kFewest = 12;
  const double cost = static_cast<double>(steps) * std::max(1.0, std::pow(depth_of(radius) / 400, 1.5));
  return static_cast<int>(std::clamp<double>(kStepsAfforded / cost, kFewest, wanted));
}

NodeSearch search_of(const Place& place, int starts) {
  return {.center = place.view.center(),
          .radius = place.view.radius,
          .starts = affordable_starts(starts, place.dwell / 4, place.view.radius),
          .longest_period = place.dwell};
}

// The largest of the first few minibrots.
std::optional<Nucleus> find_island(const Place& place, const Task& task) {
  constexpr size_t kNodesTried = 12;
  const NodeSearch search = search_of(place, 48);
  const std::vector<Node> nodes = find_nodes(search, task);
  std::optional<Nucleus> largest;
  for (size_t i = 0; i < std::min(nodes.size(), kNodesTried); ++i) {
    std::optional<Nucleus> island =
        locate(search.center, scaled_by(nodes[i].at, search.radius), nodes[i].period, search.radius / 64, task);
    if (!island || abs(island->size()) > place.view.radius / 8) continue;
    if (!largest || abs(island->size()) > abs(largest->size())) largest = std::move(island);
  }
  return largest;
}

// Near an island, z times the island's by_z follows z^2 + c, whose Julia sets lie within this radius.
FloatExp embedded_radius(const Nucleus& island, const Nucleus& middle) {
  return 1.9 / (abs(island.by_z) * abs(middle.by_c));
}

// The middle of the largest embedded Julia set near a point. Its other nodes have periods that are higher by multiples
// of the island's, so each residue's first is a middle. The residue 0 is that of the island's own bulbs and minibrots.
std::optional<Nucleus> find_embedded_middle(const Nucleus& island, const Constant& constant, const Task& task) {
  constexpr size_t kMiddlesTried = 5;
  const ComplexExp size = island.size();
  const int64_t steps = constant.count * island.period;
  const NodeSearch search{.center = island.center.moved(size * scaled_by(constant.c, 1), abs(size) * 1e-12),
                          .radius = abs(size) * (0.15 / constant.count),
                          .starts = affordable_starts(24, steps, abs(size)),
                          .least_period = steps / 2,
                          .longest_period = 3 * steps};
  std::vector<int64_t> residues{0};
  std::optional<Nucleus> largest;
  for (const Node& node : find_nodes(search, task)) {
    if (residues.size() > kMiddlesTried) break;
    if (std::ranges::count(residues, node.period % island.period) > 0) continue;
    residues.push_back(node.period % island.period);
    std::optional<Nucleus> middle =
        locate(search.center, scaled_by(node.at, search.radius), node.period, search.radius / 64, task);
    if (middle && (!largest || abs(middle->by_c) < abs(largest->by_c))) largest = std::move(middle);
  }
  return largest;
}

}  // namespace

double least_opening_depth(const Place& place) {
  return kOpeningDepthRatio * std::max(2.0, depth_of(place.view.radius)) + kOpeningDepthExcess;
}

std::optional<Opening> open_on_embedded_julia_set(Place place, double depth, Random& random, const Task& task) {
  Samplers samplers;
  const double dive_depth = (depth - kOpeningDepthExcess) / kOpeningDepthRatio;
  while (depth_of(place.view.radius) + random.between(0, kOctavesInADiveStep) < std::max(3.0, dive_depth)) {
    const std::optional<Place> next = next_place({}, place, random, samplers, task);
    if (!next) return std::nullopt;
    place = *next;
  }
  const std::optional<Nucleus> island = find_island(place, task);
  if (!island) return std::nullopt;
  // An embedded Julia set looks like the Julia set of the same place on the whole set.
  const std::optional<Nucleus> middle = find_embedded_middle(*island, pick_valley_constant(15, 38, random), task);
  if (!middle) return std::nullopt;

  const FloatExp radius = embedded_radius(*island, *middle), size = abs(island->size());
  const Stop sight{.center = island->center.moved(island->size() * -0.55, size * 1e-6),
                   .radius = size * 2,
                   .dwell = std::max(place.dwell, 100 * island->period),
                   .note = fmt::format("An island of period {}.", island->period)};
  return Opening{.sights = {sight},
                 .nucleus = *middle,
                 .search = {.center = middle->center,
                            .radius = radius,
                            .starts = affordable_starts(300, middle->period, radius),
                            .least_period = middle->period + island->period,
                            .period_step = island->period,
                            .longest_period = middle->period + 32 * island->period,
                            .farthest = 2.5 / abs(island->by_z)}};
}

std::optional<Opening> open_on_view(const Place& place, Random& random, const Task& task) {
  const std::optional<Minibrot> found = minibrot_among_detail({}, place, random, task);
  if (!found) return std::nullopt;
  return Opening{.nucleus = nucleus_at(found->center, found->period, found->radius, task),
                 .search = search_of(place, 300),
                 .is_doubled = false};
}

}  // namespace plunge::compose
