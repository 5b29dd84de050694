#include "authoring/compose/dive.h"

namespace plunge::compose {
namespace {

constexpr int kDiveGridSide = 32;
// The next view reaches this many points each way.
constexpr int kReach = kDiveGridSide / 2 >> kOctavesInADiveStep;
// A bend past this looks no richer.
constexpr double kRichestBend = 8;
// The dwell is this many times a high count, so that a spiral's eye does not look like the inside of the set.
constexpr double kDwellMargin = 8;

// A count that is the highest of its neighbours lies beside the set, so the next view has some of the set in it.
bool is_peak(const CountGrid& grid, int column, int row) {
  const double count = grid.count(column, row);
  if (!std::isfinite(count)) return false;
  const auto is_above = [&](int x, int y) { return std::isfinite(grid.count(x, y)) && grid.count(x, y) > count; };
  return !is_above(column - 1, row) && !is_above(column + 1, row) && !is_above(column, row - 1) &&
         !is_above(column, row + 1);
}

// Rich in filaments but not all dust, with little of the inside, and not much slower to draw than the view as a whole.
// Without that last, dives sink into the crevices between bulbs, where counts grow without bound.
double appeal_of_window(const CountGrid& grid, int column, int row) {
  constexpr double kArea = (2 * kReach + 1) * (2 * kReach + 1);
  double richness = 0, inside = 0, crowding = 0, log_count = 0;
  for (int y = row - kReach; y <= row + kReach; ++y) {
    for (int x = column - kReach; x <= column + kReach; ++x) {
      richness += std::log1p(std::min(grid.bend(x, y), kRichestBend)) / kArea;
      if (grid.is_crowded(x, y)) crowding += 1 / kArea;
      if (std::isfinite(grid.count(x, y)))
        log_count += std::log(std::max(grid.count(x, y), 1.0));
      else
        ++inside;
    }
  }
  const double slowness = std::exp(log_count / (kArea - inside)) / (grid.quantile(0.5) + 30);
  return std::pow(richness, 2) * std::pow((1 - inside / kArea) * (1.01 - crowding), 4) /
         std::pow(std::max(slowness, 1.0), 3);
}

}  // namespace

std::optional<Place> next_place(const Formula& formula, const Place& from, Random& random, Samplers& samplers,
                                const Task& task) {
  const CountGrid grid(formula, from, {kDiveGridSide, kDiveGridSide}, 1, samplers, task);
  if (grid.detail() == 0) return std::nullopt;
  std::vector<std::complex<double>> peaks;
  std::vector<double> appeals;
  for (int row = kReach; row < kDiveGridSide - kReach; ++row) {
    for (int column = kReach; column < kDiveGridSide - kReach; ++column) {
      if (!is_peak(grid, column, row)) continue;
      peaks.push_back(grid.position(column, row));
      appeals.push_back(appeal_of_window(grid, column, row));
    }
  }
  if (std::ranges::none_of(appeals, [](double appeal) { return appeal > 0; })) return std::nullopt;
  // Anywhere in the peak's cell, so that no two seeds share a lattice of places.
  std::complex<double> target = peaks[random.weighted(appeals)];
  target += random.in_disc() / double{kDiveGridSide};
  const FloatExp radius = from.view.radius.scaled(-kOctavesInADiveStep);
  const ComplexExp offset = from.view.plane_skew()(ComplexExp{target.real(), target.imag()} * from.view.radius);
  const Point center = from.view.anchor.moved(from.view.offset + offset, radius * 1e-6 / from.view.skew.longest());
  return Place{unsheared_view(formula, center, radius, task),
               std::max(Place().dwell, static_cast<int64_t>(kDwellMargin * grid.quantile(0.9)))};
}

std::optional<Minibrot> minibrot_among_detail(const Formula& formula, const Place& place, Random& random,
                                              const Task& task) {
  constexpr int kMostSteps = 8;
  Samplers samplers;
  std::optional<Place> near = place;
  // Each step looks closer, for as long as the minibrot that is found is too large.
  for (int step = 0; step < kMostSteps; ++step) {
    near = next_place(formula, *near, random, samplers, task);
    if (!near) break;
    std::optional<Minibrot> found = find_minibrot(formula, near->view, {1, 1}, near->dwell, 0, task);
    if (found && found->radius < place.view.radius.scaled(-kLeastOctavesToMinibrot)) return found;
  }
  return std::nullopt;
}

}  // namespace plunge::compose
