#pragma once

#include <optional>
#include <string>

#include "core/base/task.h"
#include "scene/model/scene.h"

namespace plunge {

// A warning about the first place where a film may flash faster than FlashCounter allows. It is quick at any depth, as
// it judges a tiny view of the whole set that is given each frame's colours, grade and overlay.
std::optional<std::string> flash_warning(const Scene& scene, const Task& task);

}  // namespace plunge
