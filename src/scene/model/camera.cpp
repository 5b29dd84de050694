#include "scene/model/camera.h"

#include <numbers>

namespace plunge {
namespace {

using std::numbers::ln2;

// Past this, e^-x is lost beside e^x.
constexpr double kLargeArgument = 40;

FloatExp floatexp_cosh(double x) {
  return std::abs(x) < kLargeArgument ? std::cosh(x) : FloatExp::exp2(std::abs(x) / ln2 - 1);
}

// For x >= 0.
FloatExp floatexp_sinh(double x) { return x < kLargeArgument ? std::sinh(x) : floatexp_cosh(x); }

double floatexp_asinh(FloatExp x) {
  return x.exponent() < 64 ? std::asinh(x.to_double()) : std::copysign((x.log2() + 1) * ln2, x.mantissa());
}

template <class Value>
Value first_named(const std::vector<Keyframe>& keyframes, std::optional<Value> Keyframe::*track, Value otherwise) {
  for (const Keyframe& keyframe : keyframes)
    if (const std::optional<Value>& value = keyframe.*track) return *value;
  return otherwise;
}

}  // namespace

std::vector<CameraKey> camera_keys(const std::vector<Keyframe>& keyframes) {
  CameraKey key{0, first_named(keyframes, &Keyframe::center, Point{Decimal::significant(-0.75, 2), {}}),
                first_named(keyframes, &Keyframe::radius, FloatExp(1.5))};
  std::vector<CameraKey> keys;
  for (size_t i = 0; i < keyframes.size(); ++i) {
    if (!keyframes[i].center && !keyframes[i].radius) continue;
    key = {i, keyframes[i].center.value_or(key.center), keyframes[i].radius.value_or(key.radius)};
    keys.push_back(key);
  }
  if (keys.empty()) keys.push_back(key);
  return keys;
}

FloatExp finest_detail(const Point& point) {
  const int64_t place = std::min(point.re.last_place(), point.im.last_place());
  return FloatExp::exp2(static_cast<double>(place - 3) * std::numbers::ln10 / ln2);
}

ComplexExp displacement(const CameraKey& from, const CameraKey& to) {
  const FloatExp detail = std::min(finest_detail(from.center), finest_detail(to.center));
  return to.center.minus(from.center, std::max(std::min(from.radius, to.radius), detail));
}

std::optional<Flight> Flight::between(const CameraKey& from, const CameraKey& to) {
  const FloatExp d = abs(displacement(from, to)), r0 = from.radius, r1 = to.radius;
  if (d < std::min(r0, r1) * 1e-6) return std::nullopt;
  const FloatExp spread = (r0 - r1) * (r0 + r1);
  return Flight(r0, r1, floatexp_asinh((spread - d * d) / (2 * r0 * d)),
                floatexp_asinh((spread + d * d) / (2 * r1 * d)));
}

double Flight::octaves() const { return (end_ - start_) / ln2; }

Flight::Place Flight::at(double progress) const {
  const double length = end_ - start_, t = std::lerp(start_, end_, progress);
  const bool outward = progress == 0 || (t < 0 && progress < 1);
  // tanh a - tanh b = sinh(a - b) / (cosh a cosh b) keeps the digits that the difference would lose.
  const FloatExp share = floatexp_sinh(length * (outward ? progress : 1 - progress)) *
                         floatexp_cosh(outward ? end_ : start_) / (floatexp_cosh(t) * floatexp_sinh(length));
  const FloatExp growth = floatexp_cosh(outward ? start_ : end_) / floatexp_cosh(t);
  return {(outward ? from_ : to_) * std::max(growth, FloatExp(1)), outward, share};
}

}  // namespace plunge
