#pragma once

#include <filesystem>
#include <string>

#include "apps/cli/command.h"
#include "scene/model/input_files.h"

namespace plunge {

// Writes the scene that a command made to its --output, where "-" is stdout. A scene that is already there may hold
// hours of edits, so it is kept under another name. It may be the one that was read, but no other input.
void write_scene(const std::filesystem::path& output, const std::string& yaml, InputFiles inputs);

// What a scene at --output must call the file that --music names. Throws InputError if there is no such file, or
// it is the output.
std::string music_option_for_scene(const Arguments& arguments);

}  // namespace plunge
