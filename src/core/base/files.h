#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/digest.h"

namespace plunge {

// A file that a user named. Throws an InputError that names it if it cannot be read or is over `limit` bytes.
std::string read_file(const std::filesystem::path& path, size_t limit);
// A file that could be made again: nothing if read_file() would throw.
std::optional<std::string> try_read_file(const std::filesystem::path& path, size_t limit);
// Of a file of any size, which is read in blocks. It is not the Digest::of() its bytes.
Digest digest_of_file(const std::filesystem::path& path);

// For the first write to a place that a user named: its failure is an InputError, unless the disk is full or faulty.
void blaming_the_name(const std::function<void()>& attempt);

// Writes all the bytes to a file or pipe, or throws a std::system_error that calls it `name`.
void write_all(int descriptor, std::string_view bytes, const std::string& name);

// A file that appears under its name only when it is whole and on the disk. Until then it has a hidden name in the
// same folder, and is removed if it is abandoned. Failures throw a std::system_error that names the target.
class AtomicFile {
 public:
  // The folder must exist. A symbolic link is followed, and a file that is replaced passes on its permissions.
  explicit AtomicFile(const std::filesystem::path& target);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  // Unbuffered.
  void write(std::string_view bytes);
  // For a library that writes by name. It must have closed the file before commit(). The file is never
  // locked, since on SMB that would bar every descriptor but one.
  const std::filesystem::path& temporary_path() const { return temporary_; }
  void commit();

 private:
  std::filesystem::path target_, temporary_;
  int descriptor_ = -1;
};

// Writes a whole AtomicFile.
void write_file(const std::filesystem::path& path, std::string_view bytes);

enum class OtherHosts { kMayBeWriting, kHaveFinished };

// Removes what AtomicFiles of killed processes left in a folder. Those that may still be written are left alone.
void remove_abandoned_files(const std::filesystem::path& folder, OtherHosts other_hosts = OtherHosts::kMayBeWriting);

}  // namespace plunge
