#pragma once

#include <vector>

#include "scene/model/scene.h"
#include "scene/plan/track.h"

namespace plunge {

// The skew in the plane that suits the film's view at one time.
struct NaturalSkew {
  double time = 0;
  Skew skew{};
};

bool has_skew(const Scene& scene);
bool has_auto_skew(const Scene& scene);
Scene without_skew(Scene scene);

// A scene's `stretch` and `stretch_angle` at any time. docs/reference/skew.md gives the formulas.
class SkewTrack {
 public:
  // `rotations` are those at the scene's keyframes. Without `natural`, an automatic skew is none.
  SkewTrack(const Scene& scene, const std::vector<double>& rotations, std::vector<NaturalSkew> natural);

  bool empty() const { return keys_.empty(); }
  // Whether the natural skew has a say at this time.
  bool is_auto(double time) const;
  Skew at(double time, double rotation) const;

 private:
  struct Key {
    double time;
    std::optional<Skew> skew;  // Nothing if it is automatic.
    Skew in_plane{};
    double gap = 0;  // From the natural skew there, in octaves.
  };

  Skew natural_at(double time) const;
  Skew nearing(const Key& named, const Key& automatic, double time) const;

  std::vector<NaturalSkew> natural_;
  std::vector<Key> keys_;
  Track track_;
};

}  // namespace plunge
