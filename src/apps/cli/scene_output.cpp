#include "apps/cli/scene_output.h"

#include <fmt/format.h>

#include "apps/cli/console.h"
#include "authoring/import/import.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace plunge {
namespace {

void keep_earlier_scene(const std::filesystem::path& output, const std::string& yaml) {
  const std::optional<std::string> earlier = try_read_file(output, kLargestTextFile);
  if (!earlier || earlier->empty() || earlier == yaml) return;
  std::string backup = output.string() + ".bak";
  for (int i = 2; std::filesystem::exists(backup); ++i) backup = fmt::format("{}.bak{}", output.string(), i);
  write_file(backup, *earlier);
  log_info(fmt::format("the earlier {} is kept as {}", output.string(), backup));
}

}  // namespace

void write_scene(const std::filesystem::path& output, const std::string& yaml, InputFiles inputs) {
  if (output == "-") return fmt::print("{}", yaml);
  if (is_importable(output))
    throw InputError(fmt::format("--output \"{}\": a scene is YAML; give a name that ends in .yaml", output.string()));
  inputs.scene.clear();
  inputs.refuse_as_output(output);
  std::error_code error;
  if (std::filesystem::is_regular_file(output, error)) keep_earlier_scene(output, yaml);
  write_file(output, yaml);
  log_info(fmt::format("wrote {}", output.string()));
}

std::string music_option_for_scene(const Arguments& arguments) {
  const std::filesystem::path music = arguments["--music"],
                              folder = std::filesystem::path(arguments["--output"]).parent_path();
  std::error_code error;
  if (!is_regular_file(music, error)) arguments.refuse("--music", "there is no such file");
  InputFiles{.others = {{music, {}}}}.refuse_as_output(arguments["--output"]);
  if (arguments.text("--output").value_or("-") == "-" || (music.is_relative() && folder.empty())) return music;
  // A scene can then be moved along with its song. One on another branch of the file system keeps its whole path.
  const std::filesystem::path from = absolute(folder / ".").lexically_normal();
  const bool is_far = music.is_absolute() && from.has_relative_path() &&
                      *music.relative_path().begin() != *from.relative_path().begin();
  return is_far ? music : proximate(absolute(music), from);
}

}  // namespace plunge
