#pragma once

#include "scene/model/field.h"
#include "scene/model/neighbours.h"

namespace plunge {

Palette read_palette(const Field& field, const Neighbours& neighbours);

// Layers that name no palette of their own are given `palette`.
LayerStack read_layers(const Field& field, const Palette& palette, const Neighbours& neighbours);

}  // namespace plunge
