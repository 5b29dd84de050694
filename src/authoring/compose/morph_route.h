#pragma once

#include "authoring/compose/route.h"

namespace plunge::compose {

// A route through the Mandelbrot set: to a first shape, through morphs in the goal's style, and to the minibrot in the
// last. Several are tried, until one has detail throughout. With the style kJulia, it is the like route through the
// Julia set of a point of that minibrot. Nothing if the start shows no minibrot.
std::optional<Route> find_morph_route(const Goal& goal, Random& random, const Task& task);

}  // namespace plunge::compose
