#include "core/storage/folder.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <charconv>
#include <system_error>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/open_file.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

constexpr size_t kDigestDigits = 32;
constexpr size_t kLargestNote = size_t{1} << 28;

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error)) {
    names.push_back(entry->path().filename());
  }
  return names;
}

}  // namespace

fs::path own_file(const fs::path& folder, const Digest& name, std::string_view extension) {
  return folder / name.hex().append(extension);
}

std::vector<fs::path> own_files(const fs::path& folder, std::string_view extension) {
  std::vector<fs::path> files;
  for (const std::string& name : names_in(folder)) {
    const size_t digits = std::min(name.find_first_not_of("0123456789abcdef"), name.size());
    if (digits == kDigestDigits && name.substr(digits) == extension) files.push_back(folder / name);
  }
  return files;
}

void remove_own_files(const fs::path& folder, std::string_view extension) {
  for (const fs::path& file : own_files(folder, extension)) remove_file(file);
  remove_abandoned_files(folder);
  remove_if_empty(folder);
}

void remove_file(const fs::path& path) { unlink(path.c_str()); }
void remove_if_empty(const fs::path& folder) { rmdir(folder.c_str()); }

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw std::system_error(error, "cannot make the folder " + folder.string());
}

fs::path FolderFormat::marker(const fs::path& folder) const {
  return folder / fmt::format("plunge-{}.v{}", kind, version);
}

void FolderFormat::check(const fs::path& folder) const {
  std::error_code error;
  if (fs::exists(folder, error) && !fs::is_directory(folder, error)) {
    throw InputError(fmt::format("{}: it is a file, and so cannot be the {} folder", folder.string(), kind));
  }
  const std::string prefix = fmt::format("plunge-{}.v", kind);
  for (const std::string& name : names_in(folder)) {
    if (!name.starts_with(prefix)) continue;
    int found = 0;
    std::from_chars(name.data() + prefix.size(), name.data() + name.size(), found);
    if (found > version) {
      throw InputError(
          fmt::format("{}: a newer plunge made this {} folder (version {}, where this one reads {}); "
                      "upgrade, or name another with --{}",
                      folder.string(), kind, found, version, kind));
    }
  }
}

void FolderFormat::create(const fs::path& folder) const {
  check(folder);
  blaming_the_name([&] {
    make_folder(folder);
    // ENOENT: a run that finished has just removed the folder, which the caller's lock will show.
    if (!OpenFile(marker(folder), O_RDONLY | O_CREAT).is_open() && errno != ENOENT) {
      throw std::system_error(errno, std::generic_category(), "cannot write in " + folder.string());
    }
  });
}

void write_note(const fs::path& path, std::string_view text) {
  write_file(path, fmt::format("{}\n{}", Digest::of(text).hex(), text));
}

std::optional<std::string> read_note(const fs::path& path) {
  const std::optional<std::string> bytes = try_read_file(path, kLargestNote);
  if (!bytes || bytes->size() <= kDigestDigits) return std::nullopt;
  std::string text = bytes->substr(kDigestDigits + 1);
  if (!bytes->starts_with(Digest::of(text).hex())) return std::nullopt;
  return text;
}

}  // namespace plunge
