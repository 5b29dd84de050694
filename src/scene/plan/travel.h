#pragma once

#include "iterate/fractal/view.h"

namespace plunge {

// How far the camera goes between two nearby views.
struct Travel {
  double octaves = 0;
  double radii = 0;  // Sideways, as the picture shows it, in the larger radius.
  double radians = 0;
  double skew = 0;  // In octaves of stretch.

  static Travel between(const View& from, const View& to);
};

}  // namespace plunge
