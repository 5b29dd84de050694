#include "scene/colour/layer.h"

#include <cmath>
#include <numbers>

#include "scene/colour/texture.h"

namespace plunge {

double transferred(Transfer transfer, double value) {
  if (value < 0) return -transferred(transfer, -value);
  switch (transfer) {
    case Transfer::kLinear:
      break;
    case Transfer::kSqrt:
      return std::sqrt(value);
    case Transfer::kCbrt:
      return std::cbrt(value);
    case Transfer::kFourthRoot:
      return std::sqrt(std::sqrt(value));
    case Transfer::kLog:
      return std::log1p(value);
    case Transfer::kLogLog:
      return std::log1p(std::log1p(value));
    case Transfer::kAtan:
      return std::atan(value) * 2 / std::numbers::pi;
  }
  return value;
}

bool ColourLayer::covers_exterior() const {
  return blend == Blend::kNormal && opacity == 1 && texture->is_opaque() && !is_interior(along.source);
}

void ColourLayer::hash_into(Hasher& hasher) const {
  hasher.add(along, across.has_value(), across.value_or(Coordinate()), texture->digest(), follows_palette, blend,
             opacity);
}

}  // namespace plunge
