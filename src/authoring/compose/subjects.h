#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "authoring/compose/count_grid.h"
#include "authoring/compose/random.h"
#include "scene/model/scene.h"

namespace plunge::compose {

// A fractal that a film can be made of.
struct Subject {
  std::string_view name;  // As --formula takes it. Several may share one.
  double chance;          // That a seed picks it.
  std::string_view fractal;
  std::string_view center = "[0, 0]";  // Of the whole set.
  bool flip = false;

  bool is_julia() const { return name == "julia"; }
};

std::vector<std::string_view> subject_names();
// The one that lies at `share`, from 0 to 1, among those of that name, or among all if it is empty.
const Subject& subject_at(double share, std::string_view name = "");

// A scene of one keyframe, which shows the whole set along the picture's longer side.
Scene blank_scene(const Subject& subject, Size size);

// Where a dive from the whole set should begin, for a formula whose detail is mostly noise. Otherwise nothing.
std::optional<Place> calm_region(const Formula& formula, Random& random);

}  // namespace plunge::compose
