#include "core/base/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>
#include <utility>

#include "core/base/error.h"
#include "core/base/open_file.h"
#include "core/base/writer.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kTemporaryPrefix = ".plunge-", kTemporarySuffix = ".tmp";
constexpr size_t kTemporaryDigits = 16;

[[noreturn]] void fail_to_write(const std::string& name, int code = errno) {
  const bool full = code == ENOSPC || code == EDQUOT;
  throw std::system_error(code, std::generic_category(),
                          fmt::format("cannot write {}{}", name, full ? ": the disk is full" : ""));
}

[[noreturn]] void fail_to_read(const fs::path& path, int code = errno) {
  throw InputError(fmt::format("{}: cannot read it: {}", path.string(), std::generic_category().message(code)));
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

// .plunge-RANDOM-WRITER.tmp
std::string temporary_name() {
  std::random_device random;
  return fmt::format("{}{:08x}{:08x}-{}{}", kTemporaryPrefix, random(), random(), FileWriter::this_process().text(),
                     kTemporarySuffix);
}

// Nothing if the name is not that of a temporary file.
std::optional<FileWriter> writer_of(std::string_view name) {
  if (!name.starts_with(kTemporaryPrefix) || !name.ends_with(kTemporarySuffix)) return std::nullopt;
  name = name.substr(kTemporaryPrefix.size(), name.size() - kTemporaryPrefix.size() - kTemporarySuffix.size());
  if (std::min(name.find_first_not_of("0123456789abcdef"), name.size()) != kTemporaryDigits) return std::nullopt;
  if (name.size() == kTemporaryDigits) return FileWriter();  // Release 1.0.0 did not say.
  return name[kTemporaryDigits] == '-' ? FileWriter::from_text(name.substr(kTemporaryDigits + 1)) : std::nullopt;
}

fs::path follow_links(fs::path path) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  for (int i = 0; i < kMostLinks && fs::is_symlink(path, error); ++i) path = folder_of(path) / fs::read_symlink(path);
  return path;
}

}  // namespace

std::string read_file(const fs::path& path, size_t limit) {
  const OpenFile file(path, O_RDONLY);
  if (!file.is_open()) fail_to_read(path);
  const auto check_size = [&](size_t size) {
    if (size > limit)
      throw InputError(fmt::format("{}: it is larger than the limit of {} bytes", path.string(), limit));
  };
  check_size(file.size());
  std::string bytes;
  bytes.reserve(file.size());
  std::array<char, 1 << 16> block;
  while (const ssize_t count = read(file.descriptor(), block.data(), block.size())) {
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail_to_read(path);
    check_size(bytes.size() + count);  // A pipe has no size to ask for.
    bytes.append(block.data(), count);
  }
  return bytes;
}

std::optional<std::string> try_read_file(const fs::path& path, size_t limit) {
  if (access(path.c_str(), R_OK) != 0) return std::nullopt;  // The usual miss, without the cost of a throw.
  try {
    return read_file(path, limit);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Digest digest_of_file(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  std::string block(size_t{1} << 20, '\0');
  Digest digest;
  while (in.read(block.data(), std::ssize(block)).gcount() > 0)
    digest = digest_of(digest, Digest::of(std::string_view(block).substr(0, in.gcount())));
  return digest;
}

void blaming_the_name(const std::function<void()>& attempt) {
  try {
    attempt();
  } catch (const std::system_error& error) {
    const int code = error.code().value();
    if (code == ENOSPC || code == EDQUOT || code == EIO) throw;
    throw InputError(error.what());
  }
}

void write_all(int descriptor, std::string_view bytes, const std::string& name) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail_to_write(name);
    if (count > 0) bytes.remove_prefix(count);
  }
}

AtomicFile::AtomicFile(const fs::path& target) : target_(follow_links(target)) {
  struct stat earlier {};
  const bool replaces = stat(target_.c_str(), &earlier) == 0;
  // Renaming would put a plain file in the place of a device or a pipe.
  if (replaces && !S_ISREG(earlier.st_mode)) fail_to_write(target_, S_ISDIR(earlier.st_mode) ? EISDIR : ENOTSUP);
  temporary_ = folder_of(target_) / temporary_name();
  descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail_to_write(target_);
  if (replaces) fchmod(descriptor_, (earlier.st_mode & 0777) | S_IRUSR | S_IWUSR);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::write(std::string_view bytes) { write_all(descriptor_, bytes, target_.native()); }

void AtomicFile::commit() {
  // A network file system may report a failed write only on closing, and may refuse to rename an open file.
  if (fsync(descriptor_) != 0 || close(std::exchange(descriptor_, -1)) != 0) fail_to_write(target_);
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail_to_write(target_);
  temporary_.clear();
  // The new name outlasts a power cut once its folder is synced, which some file systems cannot do.
  const OpenFile folder(folder_of(target_), O_RDONLY | O_DIRECTORY);
  if (folder.is_open() && fsync(folder.descriptor()) != 0 && errno != EINVAL && errno != ENOTSUP)
    fail_to_write(target_);
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

void remove_abandoned_files(const fs::path& folder, OtherHosts other_hosts) {
  std::error_code error;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end; entry != end; entry.increment(error)) {
    const std::optional<FileWriter> writer = writer_of(entry->path().filename().native());
    if (!writer) continue;
    if (writer->has_abandoned(entry->path()) || (writer->is_elsewhere() && other_hosts == OtherHosts::kHaveFinished))
      unlink(entry->path().c_str());
  }
}

}  // namespace plunge
