#pragma once

#include <vector>

#include "core/base/digest.h"
#include "core/base/files.h"
#include "core/base/open_file.h"

namespace plunge {

// A pack is a file of compressed records and then their index. It never changes once sealed.
// docs/maintainers/formats.md gives its bytes.
struct PackEntry {
  uint64_t key_low, offset;
};

// A record as it lies in a pack. Compressing is most of the cost of storing, and needs no lock.
std::string pack_record(const Digest& key, std::string_view bytes, uint64_t rank);

struct PackRecord {
  std::string bytes;
  uint64_t rank = 0;
};
// Nothing if the record at `offset` is damaged or has another key.
std::optional<PackRecord> read_record(const OpenFile& pack, uint64_t offset, const Digest& key);

// Empty if the pack is gone or its index is damaged. Throws an InputError if it is of a newer version.
std::vector<PackEntry> read_pack_index(const std::filesystem::path& path);

class PackWriter {
 public:
  explicit PackWriter(const std::filesystem::path& path) : file_(path) {}

  // Takes what pack_record() gave. After a failure the pack must be abandoned.
  PackEntry add(const Digest& key, std::string_view record);
  uint64_t size() const { return size_; }
  // Where the records can be read before the pack is sealed.
  const std::filesystem::path& temporary_path() const { return file_.temporary_path(); }
  void seal();

 private:
  AtomicFile file_;
  std::vector<PackEntry> index_;
  uint64_t size_ = 0;
};

}  // namespace plunge
