#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "iterate/fractal/view.h"
#include "scene/model/scene.h"
#include "scene/plan/skew_track.h"

namespace plunge {

// What a scene says about one instant.
struct Moment {
  View view{};
  Formula formula{};
  std::optional<int64_t> dwell{};        // Nothing where the track is auto.
  std::optional<double> palette_size{};  // Likewise.
  double palette_offset = 0;
  std::shared_ptr<const Look> look{};
};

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
  Moment at(double time) const;
  // That of the moment's view, but far quicker.
  Skew plane_skew(double time) const;
  bool skew_is_auto(double time) const;

 private:
  struct Tracks;
  std::shared_ptr<const Tracks> tracks_;
};

}  // namespace plunge
