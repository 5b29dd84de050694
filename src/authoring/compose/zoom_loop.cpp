#include "authoring/compose/zoom_loop.h"

#include "authoring/compose/constants.h"
#include "authoring/compose/dive.h"
#include "authoring/compose/nuclei.h"
#include "iterate/orbit/critical_orbit.h"

namespace plunge::compose {
namespace {

constexpr int kLongestCycle = 48, kLongestLeadIn = 400;

// A point's orbit is the same at the step `lead_in` and `period` steps later.
struct Landing {
  int64_t lead_in = 0, period = 0;
};

struct Return {
  ComplexExp newton_move, by_c, multiplier;
};

Return follow_to_return(const BigComplex& c, const Landing& landing) {
  const Formula formula;
  CriticalOrbit orbit(formula, c, CriticalOrbit::Derivatives::kFirst);
  while (orbit.steps < landing.lead_in) orbit.advance();
  const BigComplex first = orbit.big_z();
  const ComplexExp by_c = orbit.by_c, by_z = orbit.by_z;
  while (orbit.steps < landing.lead_in + landing.period && !orbit.has_escaped()) orbit.advance();
  return {offset_of(first, orbit.big_z()) / (orbit.by_c - by_c), by_c, orbit.by_z / by_z};
}

// The earliest that Newton's method would seek within `reach`.
std::optional<Landing> landing_near(const BigComplex& c, FloatExp reach) {
  const Formula formula;
  CriticalOrbit orbit(formula, c, CriticalOrbit::Derivatives::kByC);
  std::vector<std::pair<ComplexExp, ComplexExp>> earlier;
  for (; orbit.steps < kLongestLeadIn && abs(orbit.z) < 2; orbit.advance()) {
    for (int64_t period = 1; period <= std::min<int64_t>(kLongestCycle, std::ssize(earlier)); ++period) {
      const auto& [z, by_c] = earlier.end()[-period];
      const bool is_close = abs(orbit.z - z) < abs(z) * 0.01;
      if (is_close && abs(orbit.z - z) < abs(orbit.by_c - by_c) * reach) return Landing{orbit.steps - period, period};
    }
    earlier.emplace_back(orbit.z, orbit.by_c);
  }
  return std::nullopt;
}

std::optional<ZoomLoop> loop_near(const View& view, double octaves, Samplers& samplers, const Task& task) {
  constexpr int kMostNewtonSteps = 40;
  const int64_t bits = bits_for(view.radius) + static_cast<int64_t>(2 * octaves) + 128;
  BigComplex c = view.center().to_big(bits);
  const std::optional<Landing> landing = landing_near(c, view.radius);
  if (!landing) return std::nullopt;
  Return found = follow_to_return(c, *landing);
  for (int i = 0; abs(found.newton_move) > FloatExp(1, 48 - bits); ++i) {
    if (i == kMostNewtonSteps || abs(found.newton_move) > view.radius * 4) return std::nullopt;
    found = follow_to_return(c = moved_by(c, found.newton_move, bits), *landing);
  }
  // A cycle that barely repels winds into a spiral whose eye is too crowded to draw.
  const double scale = abs(found.multiplier).log2();
  if (scale < 0.02 || scale > octaves) return std::nullopt;
  const double repeats = std::round(octaves / scale);
  // So deep, the views at the two ends differ by about a millionth of their width.
  const FloatExp radius = Decimal::significant(std::min<FloatExp>(1e-10, 1e-7 / abs(found.by_c)), 1).to_floatexp();
  const auto place = static_cast<int64_t>(radius.log10() - 0.31 * repeats * scale) - 8;
  ZoomLoop loop{.center = {Decimal::rounded(c.re, place), Decimal::rounded(c.im, place)},
                .radius = radius,
                .octaves = repeats * scale,
                .degrees = std::remainder(-repeats * degrees_of(found.multiplier), 360),
                .iterations = static_cast<int64_t>(repeats) * landing->period,
                .dwell = 0,
                .palette_size = 0};
  const CountGrid grid({}, {View::at(loop.center, radius), 1'000'000}, {32, 32}, 1, samplers, task);
  loop.dwell = static_cast<int64_t>(16 * grid.quantile(0.9)) + loop.iterations;
  const double cycles = static_cast<double>(loop.iterations) / std::max(12.0, grid.quantile(0.9) - grid.quantile(0.1));
  loop.palette_size = static_cast<double>(loop.iterations) / std::max(1.0, std::round(cycles));
  return loop;
}

}  // namespace

std::optional<ZoomLoop> find_zoom_loop(const Place& region, double octaves, Random& random, const Task& task) {
  constexpr int kMostTries = 200, kLoopsCompared = 12;
  Samplers samplers;
  std::optional<ZoomLoop> best;
  double best_merit = 0;
  for (int tries = 0, found = 0; tries < kMostTries && found < kLoopsCompared; ++tries) {
    task.report("looking for a spiral", static_cast<double>(found) / kLoopsCompared);
    std::optional<Place> place = region;
    if (region.view.radius > 1) place = Place{View::at(point_of(pick_valley_constant(25, 80, random).c, 1e-6), 0.02)};
    for (size_t steps = 2 + random.below(4); steps > 0 && place; --steps)
      place = next_place({}, *place, random, samplers, {task.stop});
    const std::optional<ZoomLoop> loop = place ? loop_near(place->view, octaves, samplers, task) : std::nullopt;
    if (!loop) continue;
    ++found;
    double merit = std::min(loop->octaves / octaves, octaves / loop->octaves);
    for (const double share : {0.0, 0.37, 0.71})
      merit *=
          interest_of({}, {View::at(loop->center, loop->radius * FloatExp::exp2(-share * loop->octaves)), loop->dwell},
                      samplers, task);
    if (!best || merit > best_merit) best = loop, best_merit = merit;
  }
  return best;
}

}  // namespace plunge::compose
