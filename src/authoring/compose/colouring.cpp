#include "authoring/compose/colouring.h"

#include <fmt/format.h>

#include "authoring/compose/look_choice.h"

namespace plunge::compose {

double palette_size_for(const Route& route, const Task& task) {
  // Chosen by eye.
  constexpr double kCycleInIslandPeriods = 14, kCyclesInAShape = 2, kOctavesInACycle = 4;
  const Stop& first = *std::ranges::find(route.stops, Stop::Kind::kMorph, &Stop::kind);
  Samplers samplers;
  const CountGrid shape(route.formula, {View::at(first.center, first.radius / 2), first.dwell}, {32, 32}, 1, samplers,
                        task);
  // After many morphs, counts also climb quickly between the shapes.
  return std::round(std::max({kCycleInIslandPeriods * static_cast<double>(route.island_period),
                              (shape.quantile(0.9) - shape.quantile(0.1)) / kCyclesInAShape,
                              kOctavesInACycle * static_cast<double>(route.last_period) / route.octaves()}));
}

std::string add_finale(const Route& route, double palette_size, std::vector<Cue>& cues) {
  // A Julia set is coloured all through, and a minibrot only outside.
  const double cycle = (route.formula.julia ? 16 : 2.5) * static_cast<double>(route.last_period);
  cues[cues.size() - 3].numbers["layers.finale.opacity"] = 0;
  cues[cues.size() - 2].numbers["layers.finale.opacity"] = 1;
  return fmt::format("[{{name: finale, cycles: {:.2g}, opacity: 0}}]", std::min(1.0, palette_size / cycle));
}

void vary_looks(std::vector<Cue>& cues, std::string_view look, Random& random) {
  constexpr double kLeastSecondsInALook = 150;
  double changed_at = cues.front().time;
  for (Cue& cue : cues) {
    if (cue.note.empty() || std::min(cue.time - changed_at, 2 * (cues.back().time - cue.time)) < kLeastSecondsInALook)
      continue;
    for (cue.look_name = look; cue.look_name == look;) cue.look_name = pick_look(random);
    look = cue.look_name, changed_at = cue.time;
  }
}

}  // namespace plunge::compose
