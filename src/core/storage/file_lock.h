#pragma once

#include <memory>

#include "core/base/open_file.h"

namespace plunge {

// A lock between processes, which the kernel lets go when its holder dies. Its file may be removed by whoever holds it
// alone. Where the file system has no locks, every attempt succeeds, and some keep them within one host. The file must
// stay empty: on SMB a lock also bars reading and writing.
class FileLock {
 public:
  enum class Mode { kShared, kAlone };

  // Nothing if another holds it, or its folder is gone. Makes the file, and throws if it cannot.
  static std::optional<FileLock> try_take(const std::filesystem::path& path, Mode mode);
  // Whether someone holds it alone. Changes nothing on the disk.
  static bool is_taken(const std::filesystem::path& path);

 private:
  explicit FileLock(std::unique_ptr<OpenFile> file) : file_(std::move(file)) {}

  std::unique_ptr<OpenFile> file_;
};

}  // namespace plunge
