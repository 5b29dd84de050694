#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/digest.h"

namespace plunge {

// Plunge names its files by a digest and an extension. Nothing else is ever listed, and so nothing else is removed.
std::filesystem::path own_file(const std::filesystem::path& folder, const Digest& name, std::string_view extension);
std::vector<std::filesystem::path> own_files(const std::filesystem::path& folder, std::string_view extension);
// Also removes what killed writers left, and the folder if it is then empty.
void remove_own_files(const std::filesystem::path& folder, std::string_view extension);
// Each does nothing if it cannot. A link to a folder is the user's, and stays.
void remove_file(const std::filesystem::path& path);
void remove_if_empty(const std::filesystem::path& folder);

// With its parents. Throws a std::system_error that names it.
void make_folder(const std::filesystem::path& folder);

// A folder's format is the name of an empty file in it, such as plunge-work.v1, which no damage to contents can alter.
struct FolderFormat {
  std::string_view kind;
  int version;

  std::filesystem::path marker(const std::filesystem::path& folder) const;
  // Throws an InputError if the folder is of a later version, or is not a folder.
  void check(const std::filesystem::path& folder) const;
  // Checks, and then makes the folder and its marker.
  void create(const std::filesystem::path& folder) const;
};

// A small text file whose first line is the digest of the rest. Reading gives nothing if it is absent or damaged.
void write_note(const std::filesystem::path& path, std::string_view text);
std::optional<std::string> read_note(const std::filesystem::path& path);

}  // namespace plunge
