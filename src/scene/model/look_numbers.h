#pragma once

#include "scene/colour/look.h"

// Where a look holds its parameters. Each function calls visit(track, number) for every one.
namespace plunge {

void for_each_number(Light& lighting, const auto& visit) {
  visit("lighting.slope", lighting.slope);
  visit("lighting.angle", lighting.angle);
  visit("lighting.relief", lighting.relief);
  visit("lighting.distance", lighting.distance);
}

void for_each_number(Layer& layer, const auto& visit) {
  if (layer.name.empty()) return;
  const std::string prefix = "layers." + layer.name + ".";
  if (layer.texture) {
    visit(prefix + "scale", layer.along.scale);
    visit(prefix + "cycles", layer.along.cycles);
    visit(prefix + "offset", layer.along.offset);
  }
  if (layer.light) {
    visit(prefix + "slope", layer.light->slope);
    visit(prefix + "angle", layer.light->angle);
    visit(prefix + "shine", layer.light->shine);
  }
  visit(prefix + "opacity", layer.opacity);
}

}  // namespace plunge
