#pragma once

#include <functional>

#include "core/base/task.h"
#include "scene/model/scene.h"

namespace plunge {

// The scene with its song, if its expressions follow its music. `warn` is told if they will find nothing to follow.
Scene listen(Scene scene, const Task& task, const std::function<void(std::string_view)>& warn);

}  // namespace plunge
