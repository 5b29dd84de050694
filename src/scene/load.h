#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "scene/scene.h"

namespace plunge {

// Reads a scene from the bytes of a file. `name` starts each message; palette and music files lie relative to `folder`.
// Throws InputError, as "NAME:LINE: ...".
Scene parse_scene(std::string_view bytes, const std::string& name, const std::filesystem::path& folder);

Scene load_scene(const std::filesystem::path& file);

}  // namespace plunge
