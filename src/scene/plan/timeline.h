#pragma once

#include <memory>
#include <vector>

#include "scene/plan/baked_drive.h"
#include "scene/plan/frame.h"
#include "scene/plan/skew_track.h"

namespace plunge {

// Interpolates a scene's keyframes, and adds its `drive`. It iterates nothing, and is quick at any depth and safe
// across threads.
class Timeline {
 public:
  // `skews` come from the scene's survey. Without them, an automatic skew is none. Throws InputError for a driven
  // value that cannot be.
  explicit Timeline(const Scene& scene, std::vector<NaturalSkew> skews = {});

  int64_t frame_count() const;
  // The time on the keyframes' clock that a frame shows; it runs back again in a scene that bounces. A driven
  // scene has other values on the way back, where its times are therefore given a minus sign.
  double time_of(int64_t frame) const;
  // The last keyframe's time.
  double end_time() const;
  // Any time, held at both ends. A leg's views are anchored at its deeper keyframe wherever View allows.
  Frame at(double time) const;
  // The two stages of that: what the keyframes say at the pace of `speed`, with the driven look; and then the drives
  // of the other tracks but the view's.
  Frame keyed_at(double time) const;
  void add_drive(Frame& frame, double time) const;
  // The final value of a parameter's track. It is not for the skew's, or for one that is automatic.
  double number(std::string_view track, double time) const;
  // The parameters that have no other home, where they differ from their usual values.
  TrackNumbers numbers(double time) const;
  // That of the frame's view, but far quicker.
  Skew plane_skew(double time) const;
  bool skew_is_auto(double time) const;
  const BakedDrive& drive() const;

 private:
  struct Tracks;
  std::shared_ptr<const Tracks> tracks_;
};

}  // namespace plunge
