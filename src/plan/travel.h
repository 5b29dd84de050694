#pragma once

#include "fractal/view.h"

namespace plunge {

// How far the camera goes between two nearby views.
struct Travel {
  double octaves = 0;
  double radii = 0;  // Sideways, in the larger radius.
  double radians = 0;

  static Travel between(const View& from, const View& to);
};

}  // namespace plunge
