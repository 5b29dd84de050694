#pragma once

#include <mutex>

#include "fractal/formula.h"
#include "sampler/batch.h"
#include "sampler/point_array.h"

namespace plunge {

// The parts of a set that have closed forms, and so need no iterating. Safe across threads.
//
// The cardioid and the main bulb make up nine tenths of the Mandelbrot set's area. The set's segment of the real axis
// has no area, but most orbits on it are chaotic, so that a sample whose position was rounded off the axis would
// escape.
class KnownInterior {
 public:
  KnownInterior(const Formula& formula, const Point& anchor, FloatExp deepest);

  // Takes the points that have just been seeded from `patch`. Removes those that are known, and writes their counts.
  void remove_from(PointArray& points, const Batch& batch, const Patch& patch, bool plain,
                   const Results& results) const;

 private:
  // The segment's ends, as offsets from the anchor's real part.
  struct Segment {
    FloatExp left, right;
  };

  void remove_real_axis(PointArray& points, const Batch& batch, const Patch& patch, const Results& results) const;
  Segment find_segment() const;

  Formula formula_;
  Point anchor_;
  FloatExp deepest_, anchor_im_;
  bool has_segment_;
  // Found when a sample first falls on the axis, as it takes the anchor's full precision.
  mutable std::once_flag segment_found_;
  mutable Segment segment_;
};

}  // namespace plunge
