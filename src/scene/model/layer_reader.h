#pragma once

#include "scene/model/field.h"
#include "scene/model/scene_files.h"

namespace plunge {

inline constexpr double kUsualSlope =
    parameter("layers.NAME.slope").usual;  // Of a light that is turned on with no slope given.

Palette read_palette(const Field& field, const SceneFiles& files);

// Layers that name no palette of their own are given `palette`. Formulas may use `frame_names` beside the sources.
LayerStack read_layers(const Field& field, const Palette& palette, const SceneFiles& files,
                       std::span<const ExpressionName> frame_names);

}  // namespace plunge
