#pragma once

#include <optional>
#include <vector>

#include "iterate/fractal/view.h"
#include "scene/model/camera.h"
#include "scene/plan/track.h"

namespace plunge {

// The centre and radius of a scene at any time. docs/reference/scenes.md gives the formulas.
class CameraPath {
 public:
  explicit CameraPath(const Scene& scene);

  // With no rotation.
  View at(double time) const;

 private:
  struct Leg {
    ComplexExp displacement{};
    double octaves = 0;  // Negative on the way in.
    std::optional<Flight> flight{};
  };

  static Track::Rates zoom_rates(const Leg& leg);
  Track::Rates pan_rates(size_t leg, FloatExp ComplexExp::*axis) const;
  View zooming(size_t leg, double progress) const;
  View flying(size_t leg, const Flight& flight, double progress) const;

  std::vector<CameraKey> keys_;
  std::vector<Leg> legs_;
  Track zoom_, pan_re_, pan_im_;
};

// The same view, with another anchor if its own is too far from its centre.
View anchored_in_reach(const View& view);

}  // namespace plunge
