#pragma once

#include "scene/model/field.h"
#include "scene/model/scene_files.h"

namespace plunge {

Palette read_palette(const Field& field, const SceneFiles& files);

// Layers that name no palette of their own are given `palette`.
LayerStack read_layers(const Field& field, const Palette& palette, const SceneFiles& files);

}  // namespace plunge
