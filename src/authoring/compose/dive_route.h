#pragma once

#include "authoring/compose/route.h"

namespace plunge::compose {

// A route for any formula: the best of a few dives from one detailed place to the next, with no morphs. It ends early
// where the formula can be drawn no deeper. Nothing if the start shows no detail.
std::optional<Route> find_dive_route(const Goal& goal, Random& random, const Task& task);

// The stops of a dive that more is to follow.
std::vector<Stop> as_sights(Route dive);

}  // namespace plunge::compose
