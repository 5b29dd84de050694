#pragma once

#include <optional>
#include <vector>

#include "scene/model/scene.h"

namespace plunge {

// A keyframe that moves the camera, with what it does not name filled in.
struct CameraKey {
  size_t index = 0;  // Among the scene's keyframes.
  Point center{};
  FloatExp radius{};
};

// At least one: a scene that never names the camera has the whole set at its first keyframe.
std::vector<CameraKey> camera_keys(const std::vector<Keyframe>& keyframes);

// Well below the worth of the last digit written. No sum of such points needs more, however deep the view.
FloatExp finest_detail(const Point& point);

// From one camera key's centre to the other's, fine enough for both.
ComplexExp displacement(const CameraKey& from, const CameraKey& to);

// The path between two views that looks shortest: out, across and in. From J. J. van Wijk and W. A. A. Nuij, "Smooth
// and efficient zooming and panning" (2003), with their rho = sqrt(2). As a parameter t runs evenly from `start` to
// `end`, the radius goes as 1 / cosh t and the position as tanh t; t = 0 is the top of the flight.
class Flight {
 public:
  struct Place {
    FloatExp radius;
    bool outward;    // Still zooming out.
    FloatExp share;  // Of the whole distance: covered if outward, else left.
  };

  // Nothing if the centres are so close that it is a plain zoom.
  static std::optional<Flight> between(const CameraKey& from, const CameraKey& to);

  double start() const { return start_; }
  double end() const { return end_; }
  // The path's length, in which a stretch of pure zoom counts as its octaves.
  double octaves() const;
  // `progress` runs from 0 to 1.
  Place at(double progress) const;

 private:
  Flight(FloatExp from, FloatExp to, double start, double end) : from_(from), to_(to), start_(start), end_(end) {}

  FloatExp from_, to_;  // Radii.
  double start_, end_;
};

}  // namespace plunge
