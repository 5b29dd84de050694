#pragma once

#include "core/base/task.h"
#include "scene/colour/picture.h"
#include "scene/model/scene.h"

namespace plunge {

// A contact sheet of one moment of a scene in each built-in look, in place of the scene's own.
// Unnamed, `panel` is as in a storyboard.
Picture draw_look_sheet(const Scene& scene, double time, std::optional<Size> panel, const Task& task);

}  // namespace plunge
