#pragma once

#include <vector>

#include "scene/model/scene.h"
#include "scene/plan/easing.h"

namespace plunge {

// What `speed` does: it warps the time within each leg of the route, so that every keyframe is still met at its own.
class Pacing {
 public:
  // The speeds are at least 0. They change evenly between the times, which rise from 0 to the last keyframe's.
  Pacing(const Scene& scene, std::vector<double> times, std::vector<double> speeds);

  // When a camera with no `speed` would be where this one is.
  double route_time(double time) const;

 private:
  struct Stop {
    double time, distance;
    LegPace leg{};  // That ends here.
  };

  // The integral of the speed.
  double distance_at(double time) const;

  std::vector<double> times_, speeds_, distances_;
  std::vector<Stop> stops_;
};

}  // namespace plunge
