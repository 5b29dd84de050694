#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace plunge {

// Owns a file descriptor.
class OpenFile {
 public:
  // Takes open(2)'s flags. A failure leaves its cause in errno.
  OpenFile(const std::filesystem::path& path, int flags);
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile();

  bool is_open() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  uint64_t size() const;
  // Nothing unless the file has all these bytes. Safe across threads.
  std::optional<std::string> read(uint64_t offset, uint64_t count) const;

 private:
  int descriptor_;
};

}  // namespace plunge
