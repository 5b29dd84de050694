#pragma once

#include <memory>
#include <vector>

#include "scene/plan/frame.h"
#include "scene/plan/skew_track.h"

namespace plunge {

// Interpolates a scene's keyframes. It iterates nothing, and is quick at any depth and safe across threads.
class Timeline {
 public:
  // `skews` come from the scene's survey. Without them, an automatic skew is none.
  explicit Timeline(const Scene& scene, std::vector<NaturalSkew> skews = {});

  int64_t frame_count() const;
  // The time on the keyframes' clock that a frame shows; it runs back again in a scene that bounces.
  double time_of(int64_t frame) const;
  // The last keyframe's time.
  double end_time() const;
  // Any time, held at both ends. A leg's views are anchored at its deeper keyframe wherever View allows.
  Frame at(double time) const;
  // The parameters that have no other home, where they differ from their usual values.
  TrackNumbers numbers(double time) const;
  // That of the frame's view, but far quicker.
  Skew plane_skew(double time) const;
  bool skew_is_auto(double time) const;

 private:
  struct Tracks;
  std::shared_ptr<const Tracks> tracks_;
};

}  // namespace plunge
