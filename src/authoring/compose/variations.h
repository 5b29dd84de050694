#pragma once

#include "authoring/compose/route.h"
#include "authoring/compose/treatment.h"

// A route is found from the whole set to a minibrot. These give it another opening, middle or end, where it has the
// shapes for that.
namespace plunge::compose {

// How far down a route should be sought, for the film to travel `octaves` once it is varied.
double octaves_to_seek(double octaves, const Treatment& treatment, const Formula& formula);

Route varied_route(Route route, const Treatment& treatment, Random& random, const Task& task);

}  // namespace plunge::compose
