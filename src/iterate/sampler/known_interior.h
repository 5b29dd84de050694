#pragma once

#include <mutex>

#include "iterate/fractal/formula.h"
#include "iterate/sampler/batch.h"
#include "iterate/sampler/point_array.h"

namespace plunge {

// The parts of a set that have closed forms, and so need no iterating. Safe across threads.
//
// The cardioid and the main bulb make up nine tenths of the Mandelbrot set's area. The set's segment of the real axis
// has no area, but most orbits on it are chaotic, so that a sample whose position was rounded off the axis would
// escape.
class KnownInterior {
 public:
  // For the points of one batch.
  class Test {
   public:
    Test(const KnownInterior& known, const Batch& batch, bool plain);

    bool may_hold() const { return meets_axis_ || tests_bulbs_; }
    // For the point at x and y in the batch. `dc` is read only in plain iteration, where it is c.
    bool holds(double x, double y, std::complex<double> dc) const;

   private:
    bool is_on_segment(double x, double y) const;

    const KnownInterior& known_;
    FloatExp center_re_, unit_;
    std::complex<double> step_;  // In that unit, like the centre's height above the axis.
    double height_ = 0;
    bool meets_axis_ = false, tests_bulbs_;
  };

  KnownInterior(const Formula& formula, const Point& anchor, FloatExp deepest);

  // Takes the points that have just been seeded from `patch`. Removes those that are known, and writes their counts.
  void remove_from(PointArray& points, const Batch& batch, const Patch& patch, bool plain,
                   const Results& results) const;

 private:
  // The segment's ends, as offsets from the anchor's real part.
  struct Segment {
    FloatExp left, right;
  };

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
