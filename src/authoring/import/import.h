#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scene/model/scene.h"

namespace plunge {

// Another program's location, or one of plunge's stills, as a scene.
struct Imported {
  std::string yaml;
  std::vector<std::string> warnings{};  // What did not carry over. The YAML repeats them as comments.
  double seconds = 0;                   // The film's length.
  int64_t frames = 0;
  InputFiles inputs{};
};

// What to add to the scene, or to choose in the file.
struct ImportOptions {
  std::optional<double> duration{};  // By default, a second for each octave.
  std::string music{};               // As the scene should name it.
  std::string caption{};
  int64_t job = 1;      // Which of a leamare file's jobs, from 1.
  std::string entry{};  // Which of a Fractint file's entries. By default, the first.
  // Where the images that the file names are looked for. With none, no other file is read. import_file() sets it.
  std::optional<std::filesystem::path> source_folder{};
  std::filesystem::path scene_folder{};  // Where the scene will lie, as it names images relative to that.
};

// Whether a file's extension is that of another program's format, which is then imported or refused by its name.
bool is_importable(const std::filesystem::path& file);

// The extension of `name` gives the format; if it is unknown, the bytes do. Throws InputError, as "NAME:LINE: ...".
Imported import_bytes(std::string_view bytes, const std::string& name, const ImportOptions& options = {});
// Here and below, "FILE.par#NAME" chooses an entry.
Imported import_file(const std::filesystem::path& given, ImportOptions options = {});

// A scene, or any importable file, whose warnings are then added to `warnings`.
Scene open_scene(const std::filesystem::path& given, std::vector<std::string>* warnings = nullptr,
                 const std::vector<std::string>& overrides = {});

}  // namespace plunge
