#include "authoring/compose/subjects.h"

#include <fmt/format.h>

#include "authoring/compose/constants.h"
#include "scene/model/load.h"

namespace plunge::compose {
namespace {

constexpr auto kSubjects = std::to_array<Subject>({
    {"mandelbrot", 45, "mandelbrot", "[-0.75, 0]"},
    {"cubic", 9, "{power: 3}"},
    {"quartic", 6, "{power: 4}"},
    {"burning_ship", 13, "burning_ship", "[-0.5, -0.5]", true},
    {"hybrid", 5, "{hybrid: [mandelbrot, mandelbrot, burning_ship]}", "[-0.6, 0]"},
    {"hybrid", 5, "{hybrid: [mandelbrot, {power: 3}]}", "[-0.3, 0]"},
    {"hybrid", 4, "{hybrid: [mandelbrot, mandelbrot, mandelbrot, celtic]}", "[-0.6, 0]"},
    {"julia", 13, "mandelbrot", "[-0.75, 0]"},
    {"tricorn", 0, "tricorn", "[-0.3, 0]"},
    {"celtic", 0, "celtic", "[-0.75, 0]"},
    {"buffalo", 0, "buffalo", "[-0.6, -0.6]", true},
});

}  // namespace

std::vector<std::string_view> subject_names() {
  std::vector<std::string_view> names;
  for (const Subject& subject : kSubjects)
    if (names.empty() || names.back() != subject.name) names.push_back(subject.name);
  return names;
}

const Subject& subject_at(double share, std::string_view name) {
  std::vector<double> chances;
  chances.reserve(kSubjects.size());
  for (const Subject& each : kSubjects) chances.push_back(name.empty() ? each.chance : each.name == name ? 1 : 0);
  return kSubjects.at(index_at(share, chances));
}

Scene blank_scene(const Subject& subject, Size size) {
  const std::string fractal = subject.fractal == "mandelbrot" ? "" : fmt::format("fractal: {}\n", subject.fractal);
  return parse_scene(
      fmt::format(
          R"(# `plunge storyboard` shows it at a glance, and `plunge render` makes the film. Any of it may be edited.
version: 1
video: {{size: {}x{}, fps: 60}}
{}{}ease: true
keyframes:
  - {{time: 0, center: {}, radius: 1.5, rotation: {}}}
)",
          size.width, size.height, fractal, subject.flip ? "flip: true\n" : "", subject.center,
          size.height > size.width ? -90 : 0),
      "the whole set", {});
}

std::optional<Place> calm_region(const Formula& formula, Random& random) {
  // The small ships along the needle, with their rigging.
  constexpr std::array kShips = {Disc{{-1.762, -0.028}, 0.045}, Disc{{-1.6255, -0.012}, 0.02},
                                 Disc{{-1.8605, -0.003}, 0.005}, Disc{{-1.9405, -0.003}, 0.005}};
  if (formula != Formula{.family = kFamilies[1]}) return std::nullopt;
  const Disc& ship = kShips[random.below(kShips.size())];
  return Place{View::at(point_of(ship.center, 1e-6), ship.radius)};
}

}  // namespace plunge::compose
