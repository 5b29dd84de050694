#pragma once

#include "scene/model/scene.h"
#include "scene/plan/track.h"

namespace plunge {

// The tracks of all the parameters that a scene's keyframes name.
class NumberTracks {
 public:
  explicit NumberTracks(const Scene& scene);

  // `own` if no keyframe names the track.
  double at(std::string_view track, double time, double own) const;

 private:
  struct Numbers {
    bool is_linear = true;
    std::vector<double> values{};
    Track track{};
  };

  std::map<std::string, Numbers, std::less<>> tracks_;
};

}  // namespace plunge
