#pragma once

#include <optional>

#include "authoring/compose/count_grid.h"
#include "authoring/compose/random.h"
#include "iterate/orbit/minibrot.h"

namespace plunge::compose {

inline constexpr int kOctavesInADiveStep = 2;

// One step of a dive into any formula: a smaller view, about a point near the middle of this one that is chosen for
// its detail. It iterates about a thousand points. The view is upright, and has the natural skew of its formula.
// Nothing if the view shows no detail.
std::optional<Place> next_place(const Formula& formula, const Place& from, Random& random, Samplers& samplers,
                                const Task& task);

inline bool has_minibrots(const Formula& formula) {
  return !formula.julia && formula.perturbable() && formula.lines()[0].degree() > 1;
}

// A minibrot that is not this far below a shape would hide its double.
inline constexpr int kLeastOctavesToMinibrot = 12;

// One that the view can be doubled about, at a place that is chosen as a dive's are. Nothing if this try finds none.
std::optional<Minibrot> minibrot_among_detail(const Formula& formula, const Place& place, Random& random,
                                              const Task& task);

}  // namespace plunge::compose
