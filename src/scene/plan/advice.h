#pragma once

#include <string>
#include <vector>

#include "scene/model/scene.h"

// What can be said of a scene from its text alone, with no point iterated.
namespace plunge {

// A few lines on its length, depth and look.
std::string scene_summary(const Scene& scene);

// What will look bad or do nothing, each as "FILE:LINE: ...".
std::vector<std::string> scene_warnings(const Scene& scene);

}  // namespace plunge
