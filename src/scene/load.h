#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "scene/scene.h"

namespace plunge {

// Where the palette and music files that a scene names may lie. Links are followed before it is judged.
enum class FileAccess { kAnywhere, kInsideFolder };

// Reads a scene from the bytes of a file. `name` starts each message; palette and music files lie relative to `folder`.
// Throws InputError, as "NAME:LINE: ...".
Scene parse_scene(std::string_view bytes, const std::string& name, const std::filesystem::path& folder,
                  FileAccess access = FileAccess::kAnywhere);

Scene load_scene(const std::filesystem::path& file);

}  // namespace plunge
