#pragma once

#include <map>

#include "scene/model/scene.h"
#include "scene/plan/track.h"

namespace plunge {

// Interpolates what a scene's keyframes say of its look.
class LookTrack {
 public:
  explicit LookTrack(const Scene& scene);

  std::shared_ptr<const Look> at(double time) const;

 private:
  // A number that keyframes name. Until the first of them it moves from the look's own value.
  class Number {
   public:
    // `named` gives the value in a keyframe's LookKey, if any, and `start` is the look's own.
    template <class Reader>
    Number(const Scene& scene, Reader named, double start);
    void apply(double time, double& value) const;

   private:
    std::vector<double> values_;
    Track track_;
  };
  struct LayerNumbers {
    Number scale, cycles, offset, opacity;
  };
  struct Stage {
    double fade_start, time;  // The fade from the stage before runs between these.
    bool eased;
    std::shared_ptr<const Look> look;
    int number = 0;  // It rises only where the look differs from the one before.
  };

  void add_layer_numbers(const Scene& scene, const std::string& name);
  Look moved(const Stage& stage, double time) const;
  Look work_out(double time) const;

  std::vector<Stage> stages_;
  Number slope_, light_angle_, relief_, distance_;
  std::map<std::string, LayerNumbers> layer_numbers_;
  Look::Keyed keyed_ = Look::Keyed::kNot;
  std::shared_ptr<const Look> constant_;  // If no keyframe says anything of it.
};

}  // namespace plunge
