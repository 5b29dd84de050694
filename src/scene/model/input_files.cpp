#include "scene/model/input_files.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/files.h"

namespace plunge {

void InputFiles::add(const std::filesystem::path& path, std::optional<Digest> contents) {
  if (std::ranges::find(others, path, &File::path) == others.end()) others.push_back({path, contents});
}

void InputFiles::add(const InputFiles& more) {
  if (!more.scene.empty()) add(more.scene);
  for (const File& file : more.others) add(file.path, file.contents);
}

void InputFiles::refuse_as_output(const std::filesystem::path& output) const {
  std::error_code error;
  if (!is_regular_file(output, error)) return;
  const auto refuse = [&](const std::filesystem::path& input) {
    if (!equivalent(input, output, error)) return;
    throw InputError(fmt::format("{}: writing it would replace {}, which is an input; name another output",
                                 output.string(), input == output ? "that file" : input.string()));
  };
  refuse(scene);
  for (const File& file : others) refuse(file.path);
}

void InputFiles::hash_into(Hasher& hasher) const {
  for (const File& file : others) hasher.add(file.contents ? *file.contents : digest_of_file(file.path));
}

}  // namespace plunge
