#pragma once

#include "scene/model/field.h"
#include "scene/model/load.h"

namespace plunge {

// Finds the files that a scene names.
struct Neighbours {
  const std::filesystem::path& folder;
  FileAccess access;
  std::vector<std::string>* lacking;  // As parse_scene() takes it.

  // Throws InputError at the field's place if the file is not there, or may not be read.
  std::filesystem::path find(const Field& field, std::string_view name) const;
  bool holds(const std::filesystem::path& file) const;
};

}  // namespace plunge
