#pragma once

#include "picture/render/block.h"
#include "picture/render/layout.h"

namespace plunge {

// The raster that levels are filtered onto, as a picture sees it. Its axes are those of the grids, so that the filter
// is separable. It is the picture itself, unless that is turned, skewed against them or drawn from plates; then it is
// finer by half, and the picture is interpolated from it.
class Canvas {
 public:
  // Only a fine one can be blended with what the picture already holds.
  explicit Canvas(const Layout& layout, bool is_blended = false);
  // The same raster, seen by a picture with another centre and turn, whose pixels are `scale` times as large.
  Canvas seen_from(CanvasPoint center, const Transform<PictureSpace, GridSpace>& turn, double scale) const;

  bool is_fine() const { return fine_; }
  int taps() const { return fine_ ? 6 : 4; }
  // Canvas pixels along a pixel of the picture that it was made for.
  double zoom() const { return fine_ ? 1.5 : 1; }
  // How far outside a block its picture pixels may read.
  int apron() const { return fine_ ? 2 : 0; }

  // The picture's centre, and the maps of directions between the two.
  CanvasPoint center() const { return center_; }
  const Transform<PictureSpace, CanvasSpace>& forward() const { return forward_; }
  const Transform<CanvasSpace, PictureSpace>& backward() const { return backward_; }
  PicturePoint to_picture(CanvasPoint pixel) const { return backward_(pixel - center_); }
  CanvasPoint from_picture(PicturePoint position) const { return forward_(position) + center_; }

  // The canvas pixels that the picture reads within a half width and half height of its centre.
  Block bounds(PicturePoint reach) const;
  // Whether a square of the canvas, or a block, may hold one of those.
  bool touches(PicturePoint reach, CanvasPoint middle, double half_side) const;
  bool touches(PicturePoint reach, const Block& block) const;

 private:
  void aim(const Transform<PictureSpace, GridSpace>& turn, double zoom);

  bool fine_;
  CanvasPoint center_;
  Transform<PictureSpace, CanvasSpace> forward_;
  Transform<CanvasSpace, PictureSpace> backward_;
};

inline CanvasPoint canvas_pixel(int64_t x, int64_t y) { return {static_cast<double>(x), static_cast<double>(y)}; }

}  // namespace plunge
