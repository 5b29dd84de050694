#include "authoring/compose/variations.h"

#include "authoring/compose/dive.h"
#include "authoring/compose/nuclei.h"

namespace plunge::compose {
namespace {

bool is_morph(const Stop& stop) { return stop.kind == Stop::Kind::kMorph; }

Place place_of(const Route& route, const Stop& stop, const Task& task) {
  return {unsheared_view(route.formula, stop.center, stop.radius, task), stop.dwell};
}

void open_midway(Route& route, Treatment::Opening opening, Random& random, const Task& task) {
  const auto first = route.has_island ? std::ranges::find_if(route.stops, is_morph) : route.stops.begin();
  if (std::count_if(first + 1, route.stops.end(), is_morph) < 2) return;
  Place start = place_of(route, *first, task);
  const double rotation = std::round(first->rotation.value_or(0));
  route.stops.erase(route.stops.begin(), first);
  Samplers samplers;
  for (int step = 0; step < 2 && opening == Treatment::Opening::kZoomingOut; ++step)
    start = next_place(route.formula, start, random, samplers, task).value_or(start);
  route.starts_on_shape = start.view.radius == route.stops.front().radius;
  if (route.starts_on_shape) route.stops.erase(route.stops.begin());
  route.start =
      View::at(start.view.anchor, Decimal::significant(start.view.radius, 3).to_floatexp(), 0, start.view.skew);
  route.start.rotation = rotation;
}

void end_short_of_minibrot(Route& route, Treatment::Ending ending, const Task& task) {
  constexpr double kRoundest = 0.75, kOctavesOfFade = 7, kLongestWayBack = 40;
  if (std::ranges::count_if(route.stops, is_morph) < 2) return;
  const FloatExp minibrot = route.stops.back().radius;
  while (!is_morph(route.stops.back())) route.stops.pop_back();
  Stop end = route.stops.back();
  const Stop& before = route.stops.end()[-2];
  // After many morphs, and above all under a higher power, the last shape may be no more than rings.
  Samplers samplers;
  if (CountGrid(route.formula, place_of(route, end, task), {48, 27}, 16.0 / 9, samplers, task).roundness() > kRoundest)
    ending = Treatment::Ending::kPullBack;
  end.kind = Stop::Kind::kEnd;
  end.period = 0;
  if (ending == Treatment::Ending::kShape) {
    route.stops.pop_back();
  } else if (ending == Treatment::Ending::kFade) {
    end.kind = Stop::Kind::kFade;
    end.radius = std::max(end.radius * FloatExp::exp2(-kOctavesOfFade), sqrt(end.radius * minibrot) / 2);
    end.rotation.reset();
    end.note = "On into the shape, as the picture fades.";
  } else {
    const FloatExp farthest = end.radius * FloatExp::exp2(kLongestWayBack);
    if (before.radius < farthest) end.center = before.center, end.rotation = before.rotation;
    end.radius = std::min(before.radius, farthest);
    end.note = "The camera pulls back.";
  }
  route.stops.push_back(end);
}

// The camera comes down beside a sight, and slides across to it. A skew that followed it would make the picture wobble.
void add_drift(Route& route, const Task& task) {
  constexpr int kWays = 8;
  constexpr double kRadiiAside = 1.7, kLeastInterest = 0.4;
  const auto sight = std::ranges::find_if(route.stops, [&](const Stop& stop) {
    const FloatExp before = &stop == route.stops.data() ? route.start.radius : (&stop)[-1].radius;
    return stop.kind == Stop::Kind::kSight && stop.radius < std::min<FloatExp>(1e-3, before / 32);
  });
  if (sight == route.stops.end() || !route.formula.holomorphic()) return;
  Samplers samplers;
  std::optional<Stop> aside;
  double best = kLeastInterest;
  for (int way = 0; way < kWays; ++way) {
    Stop stop = *sight;
    const ComplexExp offset = scaled_by(std::polar(kRadiiAside, 2 * std::numbers::pi * way / kWays), stop.radius);
    stop.center = stop.center.moved(offset, stop.radius * route.resolution());
    stop.radius = stop.radius * 1.3;
    if (const double interest = interest_of(route.formula, place_of(route, stop, task), samplers, task);
        interest > best)
      best = interest, aside = stop;
  }
  if (!aside) return;
  aside->note = "The camera comes down to one side, and drifts across.";
  sight->kind = Stop::Kind::kDrift;
  route.stops.insert(sight, *aside);
}

}  // namespace

double octaves_to_seek(double octaves, const Treatment& treatment, const Formula& formula) {
  // As measured: the depth of a first shape or sight, and how much deeper a minibrot lies than its shape.
  const bool has_island = formula.is_quadratic() && treatment.middle == Treatment::Middle::kMorphs;
  const double first_stop = has_island ? 28 : 10, to_minibrot = 1 + 0.3 / (formula.lines()[0].degree() - 1);
  if (treatment.ending == Treatment::Ending::kPullBack) octaves *= 0.87;
  if (treatment.opening != Treatment::Opening::kWholeSet) octaves += std::min(first_stop, octaves / 2);
  return treatment.ending == Treatment::Ending::kMinibrot ? octaves : octaves * to_minibrot;
}

Route varied_route(Route route, const Treatment& treatment, Random& random, const Task& task) {
  if (treatment.opening != Treatment::Opening::kWholeSet) open_midway(route, treatment.opening, random, task);
  if (treatment.ending != Treatment::Ending::kMinibrot) end_short_of_minibrot(route, treatment.ending, task);
  if (treatment.drifts) add_drift(route, task);
  return route;
}

}  // namespace plunge::compose
