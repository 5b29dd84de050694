#pragma once

#include "iterate/orbit/minibrot.h"

namespace plunge {

// Near a minibrot of size s, the picture at the offset d repeats the picture at d^power / s^(power - 1). So on the way
// down to it, whatever lay within `radius` of it is met again `power` times over, then power^2 times, and so on.
// Returns the radius that holds the `nth` of these repeats.
inline FloatExp repeat_radius(const Minibrot& minibrot, FloatExp radius, double power, int nth) {
  constexpr double kRadiusInSizes = 2.5;  // As find_minibrot() frames it.
  const FloatExp size = minibrot.radius / kRadiusInSizes;
  return size * FloatExp::exp2((radius / size).log2() / std::pow(power, nth));
}

}  // namespace plunge
