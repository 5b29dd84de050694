#include "scene/model/scene_files.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/base/text.h"

namespace plunge {

namespace fs = std::filesystem;

fs::path SceneFiles::find(const Field& field, std::string_view name) const {
  fs::path file = locate(field, name);
  inputs.add(file);
  return file;
}

std::string SceneFiles::read(const fs::path& file, size_t limit) const {
  std::string bytes = read_file(file, limit);
  inputs.add(file, Digest::of(bytes));
  return bytes;
}

fs::path SceneFiles::locate(const Field& field, std::string_view name) const {
  if (access == FileAccess::kNone) field.fail(fmt::format("names the file '{}', which is not at hand", excerpt(name)));
  std::error_code error;
  fs::path file = folder / name;
  if (!fs::exists(file, error)) file = folder / replaced(name, "\\", "/");
  if (access == FileAccess::kInsideFolder && !holds(file))
    field.fail(fmt::format("names '{}', but here it may only name files in the scene's folder", excerpt(name, 200)));
  if (!fs::is_regular_file(file, error))
    field.fail(fmt::format("names a file that is not there: {}", excerpt(file.string(), 400)));
  return file;
}

bool SceneFiles::holds(const fs::path& file) const {
  std::error_code error;
  const fs::path inner = fs::relative(fs::current_path() / file, fs::current_path() / folder, error);
  return !inner.empty() && *inner.begin() != "..";
}

}  // namespace plunge
