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

Layer Layer::of_palette(Palette palette) {
  return {.texture = std::make_shared<const Texture>(std::move(palette), true), .follows_palette = true};
}

bool Layer::covers_exterior() const {
  return blend == Blend::kNormal && opacity == 1 && texture->is_opaque() && !is_interior();
}

void Layer::hash_into(Hasher& hasher) const {
  hasher.add(along, across.has_value(), across.value_or(Coordinate()), texture->digest(), follows_palette, blend,
             opacity);
}

std::vector<const Layer*> shown_layers(const LayerStack& layers) {
  std::vector<const Layer*> shown;
  for (const Layer& layer : layers) {
    if (layer.covers_exterior()) std::erase_if(shown, [](const Layer* below) { return !below->is_interior(); });
    shown.push_back(&layer);
  }
  return shown;
}

}  // namespace plunge
