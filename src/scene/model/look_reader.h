#pragma once

#include "scene/model/field.h"
#include "scene/model/scene_files.h"

namespace plunge {

// Fills in the look of a scene whose keyframes are already read, and what those say of it.
void read_look(const Section& top, const SceneFiles& files, Scene& scene);
// As at the top level, to place a light turns it on.
void turn_on_moving_light(Scene& scene);

// One of named_looks().
Look built_in_look(size_t index);

}  // namespace plunge
