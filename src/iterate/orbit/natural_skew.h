#pragma once

#include <vector>

#include "core/base/task.h"
#include "iterate/fractal/formula.h"
#include "iterate/fractal/skew.h"

namespace plunge {

// The skews in the plane that undo the shear of the views about one point, at every radius. They follow from that
// point's orbit; docs/reference/skew.md has the method. They are none where the formula keeps angles.
class SkewProfile {
 public:
  SkewProfile(const Formula& formula, const Point& center, FloatExp deepest, const Task& task);

  // It changes smoothly with the radius, and does not depend on `deepest` if the radius is at least that.
  Skew at(FloatExp radius) const;

 private:
  std::vector<Skew> skews_;  // For the radii 1, 1/2, 1/4 and so on. The last holds for all that are smaller.
};

inline Skew natural_skew(const Formula& formula, const Point& center, FloatExp radius, const Task& task) {
  return SkewProfile(formula, center, radius, task).at(radius);
}

// Moves each skew but the first and the last toward its neighbours, so many times. That blurs them over about
// sqrt(passes / 2) places each way.
void smooth_skews(std::vector<Skew>& skews, int passes);

}  // namespace plunge
