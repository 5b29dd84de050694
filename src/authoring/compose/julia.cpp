#include "authoring/compose/julia.h"

#include <tbb/parallel_for.h>

#include "authoring/compose/constants.h"

namespace plunge::compose {
namespace {

// A loop is as good as its worse moments, and poorer for each sudden change of colours.
double merit_of_loop(const JuliaLoop& loop, const Task& task) {
  constexpr int kMoments = 8, kSteps = 64, kFlashCount = 1500;
  double least = 1, mean = 0, inside = 0;
  for (int step = 0; step < kSteps; ++step) {
    const Point c = loop.at(static_cast<double>(step) / kSteps);
    if (plain_count({c.re.to_double(), c.im.to_double()}, kFlashCount) == kFlashCount) inside += 1.0 / kSteps;
  }
  for (int moment = 0; moment < kMoments; ++moment) {
    const double interest = whole_julia_interest(loop.at(static_cast<double>(moment) / kMoments), task);
    least = std::min(least, interest), mean += interest / kMoments;
  }
  return least + mean - 3 * inside;
}

}  // namespace

double whole_julia_interest(const Point& constant, const Task& task) {
  Formula formula;
  formula.julia = constant;
  Samplers samplers;
  return interest_of(formula, {whole_julia_view(2)}, samplers, task);
}

Route in_julia_set(const Route& route, const Nucleus& minibrot, double aspect, Random& random) {
  const std::complex<double> small = pick_valley_constant(16, 32, random).c;
  const FloatExp size = abs(minibrot.size());
  const Point constant = minibrot.center.moved(minibrot.size() * scaled_by(small, 1), size * 1e-8);
  // A move of c, and a move of z this many times as great, have the same effect on the orbit.
  const ComplexExp scale = minibrot.by_c / minibrot.by_z;

  Route result{.start = whole_julia_view(aspect), .has_island = route.has_island};
  result.formula.julia = constant;
  for (Stop stop : route.stops) {
    // The scale holds only below the island.
    if (result.stops.empty() && stop.kind == Stop::Kind::kSight) continue;
    if (stop.kind == Stop::Kind::kEnd) {
      stop.center = minibrot.center;
      stop.radius = size * result.start.radius;
      stop.dwell *= 4;
      stop.note = "A small copy of another Julia set.";
    }
    stop.radius = stop.radius * abs(scale);
    stop.center = constant.moved(stop.center.minus(constant, stop.radius) * scale, stop.radius * 1e-8);
    if (stop.rotation) *stop.rotation += degrees_of(scale);
    stop.period = 0;
    result.stops.push_back(stop);
  }
  return result;
}

Point JuliaLoop::at(double turns) const {
  return point_of(center + std::polar(radius, 2 * std::numbers::pi * (phase + turns)), radius * 1e-5);
}

std::optional<JuliaLoop> find_julia_loop(const View& region, double seconds, Random& random, const Task& task) {
  constexpr int kLoopsTried = 40;
  // Faster than this, the spirals of a Julia set whirl too quickly to follow.
  constexpr double kRadiusPerSecond = 0.0009, kWidest = 0.05;
  constexpr int kSoonest = 50, kLatest = 400;
  const Point middle = region.center();
  Disc disc{{middle.re.to_double(), middle.im.to_double()}, region.radius.to_double()};
  // Else the best of every seed would be much alike.
  if (disc.radius > 1) disc = {pick_valley_constant(kSoonest, kLatest, random).c, 0.12};
  std::vector<JuliaLoop> loops;
  for (int i = 0; i < kLoopsTried; ++i) {
    const auto through = pick_constant(disc, kSoonest, kLatest, random);
    if (!through) break;
    const double radius = std::min(kWidest, kRadiusPerSecond * seconds) * random.between(0.6, 1.2);
    const double phase = random.uniform();
    loops.push_back({through->c - std::polar(radius, 2 * std::numbers::pi * phase), radius, phase});
  }
  if (loops.empty()) return std::nullopt;
  std::vector<double> merits(loops.size());
  std::atomic<int> done = 0;
  tbb::parallel_for(size_t{0}, loops.size(), [&](size_t i) {
    merits[i] = merit_of_loop(loops[i], {task.stop});
    task.report("looking for a Julia constant", static_cast<double>(++done) / kLoopsTried);
  });
  return loops[std::ranges::max_element(merits) - merits.begin()];
}

}  // namespace plunge::compose
