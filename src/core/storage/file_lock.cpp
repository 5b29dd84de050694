#include "core/storage/file_lock.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

#include "core/base/platform.h"

namespace plunge {
namespace {

bool still_has_name(const OpenFile& file, const std::filesystem::path& path) {
  struct stat held {};
  struct stat named {};
  return fstat(file.descriptor(), &held) == 0 && stat(path.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

}  // namespace

std::optional<FileLock> FileLock::try_take(const std::filesystem::path& path, Mode mode) {
  auto file = std::make_unique<OpenFile>(path, O_RDWR | O_CREAT);
  if (!file->is_open()) {
    if (errno == ENOENT) return std::nullopt;
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  }
  if (platform::lock_is_refused(file->descriptor(), mode == Mode::kAlone) || !still_has_name(*file, path))
    return std::nullopt;
  return FileLock(std::move(file));
}

bool FileLock::is_taken(const std::filesystem::path& path) {
  const OpenFile file(path, O_RDONLY);
  return file.is_open() && platform::lock_is_refused(file.descriptor(), /*alone=*/false);
}

}  // namespace plunge
