#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "scene/colour/texture.h"

namespace plunge {

// The images that have names. Each is drawn from a formula, and tiles without a seam.
std::vector<std::string_view> pattern_names();
// In any letter case. Null if there is none.
std::shared_ptr<const Texture> named_pattern(std::string_view name);

}  // namespace plunge
