#pragma once

#include "scene/expression/parser.h"
#include "scene/model/field.h"

namespace plunge {

// The names that are the same for a whole frame, which any expression in a scene may use. `top` is the scene's.
std::vector<ExpressionName> frame_names(const Section& top);

// After the scene's formula, keyframes and looks.
void read_drives(const Section& top, Scene& scene);

}  // namespace plunge
