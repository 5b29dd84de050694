#pragma once

#include <vector>

#include "core/numeric/floatexp.h"
#include "scene/model/scene.h"
#include "scene/plan/easing.h"

namespace plunge {

// When the keyframes that name one value come, and how it moves from each to the next.
class Track {
 public:
  struct Knot {
    double time = 0;
    bool eased = false;
  };
  // How fast a leg would change the value at its two ends without easing, in units of the value a leg.
  struct Rates {
    FloatExp start{}, end{};
    bool rests_at_start = false, rests_at_end = false;  // If eased there, whatever its neighbour does.
  };
  // `progress` of the way from knot `from` to knot `to`, which are the same only if there is no other.
  struct Place {
    size_t from, to;
    double progress;
  };

  Track() = default;
  // There is one leg fewer than there are knots.
  Track(std::vector<Knot> knots, const std::vector<Rates>& legs);
  // With a value at each knot, where `change` measures a steady leg from its two values.
  template <class Value, class Change>
  static Track through(std::vector<Knot> knots, const std::vector<Value>& values, Change change) {
    std::vector<Rates> legs;
    for (size_t i = 1; i < values.size(); ++i) {
      const FloatExp rate = change(values[i - 1], values[i]);
      legs.push_back({rate, rate});
    }
    return {std::move(knots), legs};
  }

  bool empty() const { return knots_.empty(); }
  const LegPace& pace(size_t leg) const { return paces_[leg]; }
  // Held at both ends. A knot's own time belongs to the leg that ends there, so later legs have no say in it.
  Place at(double time) const;

 private:
  std::vector<Knot> knots_;
  std::vector<LegPace> paces_;
};

inline Track::Knot knot_of(const Keyframe& keyframe, const Scene& scene) {
  return {keyframe.time, keyframe.ease.value_or(scene.ease)};
}

}  // namespace plunge
