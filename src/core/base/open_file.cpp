#include "core/base/open_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace plunge {

OpenFile::OpenFile(const std::filesystem::path& path, int flags)
    : descriptor_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {}

OpenFile::~OpenFile() {
  if (is_open()) close(descriptor_);
}

uint64_t OpenFile::size() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 ? status.st_size : 0;
}

std::optional<std::string> OpenFile::read(uint64_t offset, uint64_t count) const {
  // A damaged length must not become an allocation.
  if (const uint64_t whole = size(); offset > whole || count > whole - offset) return std::nullopt;
  std::string bytes(count, '\0');
  for (uint64_t done = 0; done < count;) {
    const ssize_t got = pread(descriptor_, bytes.data() + done, count - done, static_cast<off_t>(offset + done));
    if (got == 0 || (got < 0 && errno != EINTR)) return std::nullopt;
    if (got > 0) done += got;
  }
  return bytes;
}

}  // namespace plunge
