#pragma once

#include <filesystem>
#include <string>

namespace plunge {

// Writes the scene that a command made to its --output, where "-" is stdout. A scene that is already there may hold
// hours of edits, so it is kept under another name.
void write_scene(const std::filesystem::path& output, const std::string& yaml);

}  // namespace plunge
