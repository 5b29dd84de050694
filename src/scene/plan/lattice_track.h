#pragma once

#include <optional>
#include <vector>

#include "scene/model/scene.h"

namespace plunge {

class Timeline;

// The skew of the lattices that a film's levels lie on. Frames share samples only while that holds still, so it follows
// the view's own skew in steps, and the compositor makes up the difference.
class LatticeTrack {
 public:
  // The most that one step spans, in octaves of stretch. A frame is then stretched by at most 1.26 against the nearer
  // lattice, as much as it is zoomed against a plate.
  static constexpr double kLongestStep = 2.0 / 3;

  struct Lattice {
    Skew skew{};
    // If it is both taken up and left within a leg, the least radius that it serves; otherwise 0. Levels that only
    // smaller views need would be computed in vain.
    FloatExp least_radius{};

    void hash_into(Hasher& hasher) const { hasher.add(skew, least_radius); }
  };
  // Around each step, a picture is a blend of those from the lattices before and after it.
  struct Blend {
    Lattice from{}, to{};
    double weight = 0;  // Of `to`.
  };

  LatticeTrack(const Scene& scene, const Timeline& timeline);

  // Nothing if the scene has no skew. `own` is the view's skew in the plane at that time.
  std::optional<Blend> at(double time, const Skew& own) const;

 private:
  struct Step {
    double begin, end;  // Of the blend, in seconds.
    Lattice to;
  };

  void add_leg(const Timeline& timeline, double from, double to, double frames);

  std::vector<Step> steps_;  // The first is to the film's first lattice.
};

}  // namespace plunge
