#pragma once

#include "authoring/compose/route.h"

namespace plunge::compose {

// The way to the first shape, whose nodes are not yet sought, since most openings are passed over.
struct Opening {
  std::vector<Stop> sights{};
  Nucleus nucleus{};
  NodeSearch search{};     // For the shape's nodes.
  bool is_doubled = true;  // If not, the film's first morph is the shape's double about the nucleus.
};

// Dives from a place to a small copy of the set, an island, and on to one of the embedded Julia sets among its
// filaments, about `depth` octaves down. Those are twofold, and stand clear of all else. Nothing if this try fails.
std::optional<Opening> open_on_embedded_julia_set(Place place, double depth, Random& random, const Task& task);

// The depth that such an opening has at the least.
double least_opening_depth(const Place& place);

// Takes the view itself for the first shape, about a minibrot among its detail. Nothing if this try finds none.
std::optional<Opening> open_on_view(const Place& place, Random& random, const Task& task);

}  // namespace plunge::compose
