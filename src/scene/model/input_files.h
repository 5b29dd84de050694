#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "core/base/digest.h"

namespace plunge {

// Every file that went into a scene: no output may replace one, and a film is stale once one has changed.
struct InputFiles {
  struct File {
    std::filesystem::path path;
    std::optional<Digest> contents;  // As they were read. None for a file that is read later, as music is.
  };

  std::filesystem::path scene{};  // The scene's own file, if its text came from one.
  std::vector<File> others{};

  void add(const std::filesystem::path& path, std::optional<Digest> contents = {});
  void add(const InputFiles& more);

  // Throws an InputError if `output` is one of the files, under any name or link.
  void refuse_as_output(const std::filesystem::path& output) const;
  // The contents of all but the scene's own, whose text speaks for it. Where they lie does not count.
  void hash_into(Hasher& hasher) const;
};

}  // namespace plunge
