#pragma once

#include <optional>
#include <vector>

#include "plan/timeline.h"

namespace plunge {

// The skew of the lattices that a film's levels lie on. Frames share samples only while that holds still, so it follows
// the view's own skew in steps, and the compositor makes up the difference.
class LatticeTrack {
 public:
  // The most that one step spans, in octaves of stretch. A frame is then stretched by at most 1.26 against the nearer
  // lattice, as much as it is zoomed against a plate.
  static constexpr double kLongestStep = 2.0 / 3;

  // Around each step, a picture is a blend of those from the lattices before and after it.
  struct Blend {
    Skew from{}, to{};
    double weight = 0;  // Of `to`.
  };

  LatticeTrack(const Scene& scene, const Timeline& timeline);

  // Nothing if the scene has no skew. `own` is the view's skew in the plane at that time.
  std::optional<Blend> at(double time, const Skew& own) const;

 private:
  struct Step {
    double begin, end;  // Of the blend, in seconds.
    Skew to;
  };

  void add_leg(const Timeline& timeline, double from, double to, double frames);

  std::vector<Step> steps_;  // The first is to the film's first lattice.
};

}  // namespace plunge
