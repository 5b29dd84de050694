#pragma once

#include "render/layout.h"

namespace plunge {

struct Block {
  Range columns, rows;

  bool empty() const { return columns.size() <= 0 || rows.size() <= 0; }
};

// The raster that layers are filtered onto, whose axes are those of the grids, so that the filter is separable.
// It is the picture itself unless that is turned; then it is finer by half, and the picture is interpolated from it.
class Canvas {
 public:
  explicit Canvas(const Layout& layout);

  int taps() const { return turned_ ? 6 : 4; }
  // Canvas pixels along a picture pixel.
  double zoom() const { return turned_ ? 1.5 : 1; }
  // How far outside a block its picture pixels may read.
  int apron() const { return turned_ ? 2 : 0; }

  // Between canvas pixels and positions in the picture.
  std::complex<double> to_picture(std::complex<double> pixel) const { return product(pixel - center_, backward_); }
  std::complex<double> from_picture(std::complex<double> position) const {
    return product(position, forward_) + center_;
  }
  std::complex<double> center() const { return center_; }

  // The canvas pixels that the picture reads within a half width and half height of its centre.
  Block bounds(std::complex<double> reach) const;
  // Whether a square of the canvas may hold one of those.
  bool touches(std::complex<double> reach, std::complex<double> middle, double half_side) const;

 private:
  // Without the checks for infinity that operator* makes.
  static std::complex<double> product(std::complex<double> a, std::complex<double> b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }

  bool turned_;
  std::complex<double> center_, forward_, backward_;
};

inline Range overlap(Range a, Range b) { return {std::max(a.first, b.first), std::min(a.end, b.end)}; }
inline Block overlap(const Block& a, const Block& b) {
  return {overlap(a.columns, b.columns), overlap(a.rows, b.rows)};
}

}  // namespace plunge
