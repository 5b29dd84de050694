#pragma once

#include "authoring/compose/route.h"
#include "scene/colour/phase_curve.h"

namespace plunge::compose {

// A scene's `palette_sizes` for a route. An automatic size would suit the sparse stretches between shapes, and turn the
// shapes' cores to grey grain. So pairs of nearby points, above all in the middle of the shapes, each ask for the size
// at which they would differ by a good part of a cycle.
std::vector<PhaseCurve::CycleGoal> fit_palette_sizes(const Route& route, const Task& task);

}  // namespace plunge::compose
