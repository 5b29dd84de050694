#pragma once

#include <optional>

#include "compose/count_grid.h"
#include "compose/random.h"

namespace plunge::compose {

inline constexpr int kOctavesInADiveStep = 2;

// One step of a dive into any formula: a smaller view, about a point near the middle of this one that is chosen for
// its detail. It iterates about a thousand points. The view is upright, and has the natural skew of its formula.
// Nothing if the view shows no detail.
std::optional<Place> next_place(const Formula& formula, const Place& from, Random& random, Samplers& samplers,
                                const Task& task);

}  // namespace plunge::compose
