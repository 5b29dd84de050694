#pragma once

#include <functional>

#include "scene/model/scene.h"

namespace plunge {

// The looks of a film, and the fades between them.
class LookTrack {
 public:
  explicit LookTrack(const Scene& scene);

  // `move` is given each of the look's numbers, with the name of its track.
  using Mover = std::function<void(std::string_view track, double& value)>;
  // `parts` gives the value of each of frame_parts_of_looks().
  using Parts = std::function<double(const Digest& part)>;
  std::shared_ptr<const Look> at(double time, const Mover& move, const Parts& parts) const;

 private:
  struct Stage {
    double fade_start, time;  // The fade from the stage before runs between these.
    bool eased;
    std::shared_ptr<const Look> look;
    int number = 0;  // It rises only where the look differs from the one before.
  };

  Look moved(const Stage& stage, const Light& lighting, const Mover& move, const Parts& parts) const;

  std::vector<Stage> stages_;
  Look::Keyed keyed_ = Look::Keyed::kNot;
};

}  // namespace plunge
