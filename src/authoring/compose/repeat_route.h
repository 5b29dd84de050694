#pragma once

#include "authoring/compose/route.h"

namespace plunge::compose {

// A route for any formula that has minibrots: a dive, then views in which the view before is repeated about a
// minibrot among its detail, and then the last of those minibrots. No style can be kept to, since the law that gives a
// shape's nodes is that of z^2 + c. Nothing if the formula has no minibrots, or none is found.
std::optional<Route> find_repeat_route(const Goal& goal, Random& random, const Task& task);

}  // namespace plunge::compose
