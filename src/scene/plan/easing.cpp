#include "scene/plan/easing.h"

namespace plunge {

double passing_share(FloatExp own, FloatExp neighbour) {
  if (own.is_zero()) return 1;
  return own * neighbour > 0 ? (2 * neighbour / (own + neighbour)).to_double() : 0;
}

double LegPace::progress(double u) const {
  if ((start == 1 && end == 1) || u == 0 || u == 1) return u;
  const double ramp = std::min(1.0 / 3, kLongestRamp / duration);
  const double steady = (1 - ramp * (start + end) / 2) / (1 - ramp);
  // The distance covered within `span` of an end, as the speed goes from `speed` to `steady` along 3x^2 - 2x^3.
  const auto covered = [&](double speed, double span) {
    const double x = std::min(span / ramp, 1.0);
    return speed * x * ramp + (steady - speed) * ramp * x * x * x * (1 - x / 2) + steady * (span - x * ramp);
  };
  return u < 0.5 ? covered(start, u) : 1 - covered(end, 1 - u);
}

}  // namespace plunge
