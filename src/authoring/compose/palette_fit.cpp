#include "authoring/compose/palette_fit.h"

#include <tbb/parallel_for.h>

namespace plunge::compose {
namespace {

// What a pair of points asks for.
struct Wish {
  double count, difference, weight;
};

// Its points are a 32nd of a radius apart, which is about the finest that shows from across a room.
std::vector<Wish> wishes_of(const Formula& formula, const Place& place, double weight, Samplers& samplers,
                            const Task& task) {
  constexpr Size kGrid{96, 10};
  const CountGrid grid(formula, place, kGrid, 1.5, samplers, task);
  std::vector<Wish> wishes;
  for (int row = 0; row < kGrid.height; ++row) {
    for (int column = 1; column < kGrid.width; ++column) {
      const double a = grid.count(column - 1, row), b = grid.count(column, row);
      if (std::isfinite(a + b))
        wishes.push_back({(a + b) / 2, std::abs(a - b), weight / (0.15 + std::norm(grid.position(column, row)))});
    }
  }
  return wishes;
}

double weight_of(std::span<const Wish> wishes) {
  return std::accumulate(wishes.begin(), wishes.end(), 0.0,
                         [](double sum, const Wish& wish) { return sum + wish.weight; });
}

// Sorts them by that field.
double weighted_quantile(std::span<Wish> wishes, double Wish::*field, double share) {
  std::ranges::stable_sort(wishes, {}, field);
  double left = share * weight_of(wishes);
  return (*std::find_if(wishes.begin(), wishes.end() - 1,
                        [&](const Wish& wish) { return (left -= wish.weight) < 0; })).*
         field;
}

double to_two_digits(double value) { return Decimal::significant(value, 2).to_double(); }

}  // namespace

std::vector<PhaseCurve::CycleGoal> fit_palette_sizes(const Route& route, const Task& task) {
  // Chosen by eye.
  constexpr double kShareServed = 0.6, kLeastSize = 24, kMostCycles = 3000, kWeightOfAStop = 6, kLeastChange = 1.3;
  const double cycle_in_differences = route.formula.has_abs() ? 7 : 14;
  std::vector<Place> places = views_along(route, std::max(4.0, route.octaves() / 40), task);
  const size_t passed = places.size();
  for (const Stop& stop : route.stops)
    places.push_back({unsheared_view(route.formula, stop.center, stop.radius, {task.stop}), stop.dwell});
  places.push_back({route.start, route.stops.front().dwell});
  Samplers samplers;
  std::vector<std::vector<Wish>> by_place(places.size());
  std::atomic<int> done = 0;
  tbb::parallel_for(size_t{0}, places.size(), [&](size_t i) {
    by_place[i] = wishes_of(route.formula, places[i], i < passed ? 1 : kWeightOfAStop, samplers, {task.stop});
    task.report("fitting the colours", static_cast<double>(++done) / static_cast<double>(places.size()));
  });
  std::vector<Wish> wishes;
  for (const std::vector<Wish>& some : by_place) wishes.insert(wishes.end(), some.begin(), some.end());
  std::ranges::stable_sort(wishes, {}, &Wish::count);

  // Each half octave of counts gets one size, if it has enough wishes to tell.
  constexpr std::ptrdiff_t kFewestWishes = 40;
  std::vector<PhaseCurve::CycleGoal> sizes;
  for (auto first = wishes.begin(); wishes.end() - first >= kFewestWishes;) {
    const auto end = std::ranges::upper_bound(first + kFewestWishes, wishes.end(),
                                              std::max(30.0, first->count * std::numbers::sqrt2), {}, &Wish::count);
    const std::span<Wish> group(first, end);
    const double count = to_two_digits(std::max(1.0, weighted_quantile(group, &Wish::count, 0.5)));
    const double difference = weighted_quantile(group, &Wish::difference, kShareServed);
    const double size = to_two_digits(std::max({kLeastSize, count / kMostCycles, cycle_in_differences * difference}));
    if (sizes.empty() || count > sizes.back().count) sizes.push_back({count, size});
    first = end;
  }
  // One that lies about on the way between its neighbours need not be written.
  for (size_t i = 1; i + 1 < sizes.size(); ++i) {
    const auto &before = sizes[i - 1], &after = sizes[i + 1];
    const double share = (sizes[i].count - before.count) / (after.count - before.count);
    if (std::abs(std::log(sizes[i].cycle / std::lerp(before.cycle, after.cycle, share))) < std::log(kLeastChange))
      sizes.erase(sizes.begin() + static_cast<std::ptrdiff_t>(i--));
  }
  return sizes;
}

}  // namespace plunge::compose
