#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "scene/model/load.h"

namespace plunge {

// As parse_scene(), once each "KEY=VALUE" of --set has been written into the text. So all that stores or compares a
// scene's text has them too. Messages keep the lines of the file, and name an option that brought a mistake in.
Scene parse_scene_with(const std::vector<std::string>& overrides, std::string_view bytes, const std::string& name,
                       const std::filesystem::path& folder, FileAccess access = FileAccess::kAnywhere);

}  // namespace plunge
