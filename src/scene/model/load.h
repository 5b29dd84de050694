#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "scene/model/scene.h"

namespace plunge {

// Where the palette and music files that a scene names may lie. Links are followed before it is judged.
enum class FileAccess { kAnywhere, kInsideFolder, kNone };

// Reads a scene from the bytes of a file. `name` starts each message; palette and music files lie relative to `folder`.
// Throws InputError, as "NAME:LINE: ...". Given `lacking`, it goes without music and fonts, and notes there a palette
// file that cannot be had instead of failing. `lines` is as for parse_yaml().
Scene parse_scene(std::string_view bytes, const std::string& name, const std::filesystem::path& folder,
                  FileAccess access = FileAccess::kAnywhere, std::vector<std::string>* lacking = nullptr,
                  std::span<const int> lines = {});

// A hybrid's line, with the type that the scene gives it, or none if it gives opcodes.
struct WrittenLine {
  std::string_view type;
  FormulaLine line;
};
// A Formula keeps only the shortest list that gives the same steps; an editor needs them all. Empty if there is none.
std::vector<WrittenLine> written_hybrid(const Scene& scene);

}  // namespace plunge
