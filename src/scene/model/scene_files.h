#pragma once

#include "core/base/error.h"
#include "scene/model/field.h"
#include "scene/model/load.h"

namespace plunge {

// The one way to the files that a scene names. Each is recorded among its inputs.
struct SceneFiles {
  const std::filesystem::path& folder;
  FileAccess access;
  InputFiles& inputs;
  std::vector<std::string>* lacking;  // As parse_scene() takes it.

  // For a file that is read later. Throws InputError at the field's place if it is not there, or may not be read.
  std::filesystem::path find(const Field& field, std::string_view name) const;

  // Returns parse(bytes, path). What that throws is also reported at the field's place.
  template <class Parse>
  auto load(const Field& field, std::string_view name, size_t limit, const Parse& parse) const {
    const std::filesystem::path file = locate(field, name);
    try {
      return parse(read(file, limit), file.string());
    } catch (const InputError& error) {
      field.fail(std::string("cannot be loaded: ") + error.what());
    }
  }

 private:
  std::filesystem::path locate(const Field& field, std::string_view name) const;
  std::string read(const std::filesystem::path& file, size_t limit) const;
  bool holds(const std::filesystem::path& file) const;
};

}  // namespace plunge
