#include "iterate/fractal/skew.h"

#include <numbers>

namespace plunge {
namespace {

// Exact at the multiples of 90 degrees.
std::complex<double> direction_of(double degrees) {
  int quarters = 0;
  const std::complex<double> near = std::polar(1.0, std::remquo(degrees, 90.0, &quarters) * (std::numbers::pi / 180));
  const std::complex<double> turned = (quarters & 1) != 0 ? std::complex(-near.imag(), near.real()) : near;
  return (quarters & 2) != 0 ? -turned : turned;
}

Matrix rotation_by(double degrees) { return Matrix::times(direction_of(degrees)); }

Matrix stretch_by(double stretch) { return {stretch, 0, 0, 1 / stretch}; }

// The most that a map stretches a vector. As z -> p z + q conj(z), that is |p| + |q|.
double greatest_stretch(const Matrix& m) {
  return (std::hypot(m.xx + m.yy, m.yx - m.xy) + std::hypot(m.xx - m.yy, m.yx + m.xy)) / 2;
}

// The direction in which it does so, from the map times its transpose.
double angle_of_greatest_stretch(const Matrix& m) {
  const double difference = (m.xx * m.xx + m.xy * m.xy) - (m.yx * m.yx + m.yy * m.yy);
  return std::atan2(2 * (m.xx * m.yx + m.xy * m.yy), difference) * (90 / std::numbers::pi);
}

// For a map that keeps areas. Its determinant is not used, as that may have cancelled.
Skew skew_of_unit(const Matrix& map) { return {std::max(1.0, greatest_stretch(map)), angle_of_greatest_stretch(map)}; }

}  // namespace

Skew Skew::of(const Matrix& map) {
  const double greatest = greatest_stretch(map), area = std::abs(map.xx * map.yy - map.xy * map.yx);
  const bool keeps_angles = (map.xx == map.yy && map.xy == -map.yx) || (map.xx == -map.yy && map.xy == map.yx);
  if (keeps_angles) return {};
  return {std::clamp(greatest / std::sqrt(area), 1.0, kLargestStretch), angle_of_greatest_stretch(map)};
}

std::complex<double> Skew::long_axis() const {
  const std::complex<double> axis = direction_of(angle);
  return stretch >= 1 ? axis : std::complex(-axis.imag(), axis.real());
}

Skew Skew::normalised() const {
  if (is_none()) return {};
  const double folded = std::fmod(stretch > 1 ? angle : angle + 90, 180);
  return {longest(), folded < 0 ? std::fmod(folded + 180, 180) : folded + 0.0};
}

Skew Skew::turned(double degrees) const {
  return {stretch, std::remainder(std::remainder(angle, 180) + std::remainder(degrees, 180), 180)};
}

Matrix Skew::matrix() const {
  return is_none() ? Matrix::identity() : rotation_by(angle) * stretch_by(stretch) * rotation_by(-angle);
}

ComplexExp Skew::operator()(const ComplexExp& offset) const {
  if (is_none()) return offset;
  const std::complex<double> axis = direction_of(angle);
  const ComplexExp along = offset * ComplexExp{axis.real(), -axis.imag()};
  return ComplexExp{along.re * stretch, along.im / stretch} * ComplexExp{axis.real(), axis.imag()};
}

Matrix Skew::relative_to(const Skew& base) const {
  if (*this == base) return Matrix::identity();
  const Matrix between = stretch_by(1 / base.stretch) * rotation_by(angle - base.angle) * stretch_by(stretch);
  return rotation_by(base.angle) * between * rotation_by(-angle);
}

Skew Skew::compounded(const Skew& further) const {
  if (further.is_none()) return *this;
  const Matrix in_own_axes = stretch_by(stretch) * rotation_by(further.angle - angle) * stretch_by(further.stretch);
  const Skew whole = skew_of_unit(in_own_axes).turned(angle);
  return {std::min(whole.stretch, kLargestStretch), whole.angle};
}

double Skew::distance_to(const Skew& other) const { return std::log2(skew_of_unit(other.relative_to(*this)).stretch); }

Skew Skew::toward(const Skew& other, double share) const {
  if (share >= 1) return other;
  const Skew rest = skew_of_unit(other.relative_to(*this));
  return compounded({std::pow(rest.stretch, share), rest.angle});
}

}  // namespace plunge
