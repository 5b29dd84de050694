#include "scene/plan/travel.h"

#include <numbers>

namespace plunge {

Travel Travel::between(const View& from, const View& to) {
  const FloatExp radius = std::max(from.radius, to.radius);
  const Skew skew = from.plane_skew();
  const ComplexExp shift =
      skew.inverse()(to.anchor.minus(from.anchor, radius / skew.longest()) + to.offset - from.offset);
  return {std::abs((to.radius / from.radius).log2()), std::min(1e6, (abs(shift) / radius).to_double()),
          std::abs(to.rotation - from.rotation) * std::numbers::pi / 180, skew.distance_to(to.plane_skew())};
}

}  // namespace plunge
