#pragma once

#include <complex>
#include <numbers>

#include "iterate/fractal/linear_map.h"

namespace plunge {

// The spaces that a position can lie in. In all three, y grows downward.
struct PictureSpace;  // Pixels from the picture's centre.
struct CanvasSpace;   // Pixels of the raster that samples are filtered onto.
struct GridSpace;     // Samples of a grid.
// The plane's own directions, with y the imaginary part. True offsets in it are ComplexExp, as they pass a double's
// range; a Vec2<PlaneSpace> counts in some unit of the view's size.
struct PlaneSpace;

// A position or a displacement. Those of different spaces do not mix.
template <class Space>
struct Vec2 {
  double x = 0, y = 0;

  friend Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
  friend Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
  friend Vec2 operator*(Vec2 a, double k) { return {a.x * k, a.y * k}; }
  friend Vec2 operator/(Vec2 a, double k) { return {a.x / k, a.y / k}; }
  friend bool operator==(Vec2, Vec2) = default;
};
using PicturePoint = Vec2<PictureSpace>;
using CanvasPoint = Vec2<CanvasSpace>;
using GridPoint = Vec2<GridSpace>;
using PlaneVector = Vec2<PlaneSpace>;

// A linear map from one space to another.
template <class From, class To>
struct Transform {
  Matrix matrix = Matrix::identity();

  Vec2<To> operator()(Vec2<From> v) const {
    return {v.x * matrix.xx + v.y * matrix.xy, v.x * matrix.yx + v.y * matrix.yy};
  }
  Transform operator*(double k) const { return {matrix * k}; }
  Transform operator/(double k) const { return {{matrix.xx / k, matrix.xy / k, matrix.yx / k, matrix.yy / k}}; }
  // The inverse of a map that keeps areas, as a view's does, with no rounding.
  Transform<To, From> unit_inverse() const {
    const Matrix adjugate{matrix.yy, -matrix.xy, -matrix.yx, matrix.xx};
    return {adjugate * (matrix.xx * matrix.yy < matrix.xy * matrix.yx ? -1 : 1)};
  }
  // This map, and then `next`.
  template <class Next>
  Transform<From, Next> then(const Transform<To, Next>& next) const {
    return {next.matrix * matrix};
  }
};

// From directions in the picture to those in the plane. It keeps areas.
using ViewTransform = Transform<PictureSpace, PlaneSpace>;

inline ViewTransform view_transform(double degrees) {
  constexpr Matrix kDownward{1, 0, 0, -1};
  return {Matrix::times(std::polar(1.0, degrees * std::numbers::pi / 180)) * kDownward};
}

// The rows of a level's grid run down the plane, with no turn.
inline constexpr Transform<PlaneSpace, GridSpace> kPlaneToLevel{{1, 0, 0, -1}};

// `direction` times `length`, as a true offset.
inline ComplexExp plane_offset(PlaneVector direction, FloatExp length) {
  return ComplexExp{direction.x, direction.y} * length;
}

}  // namespace plunge
