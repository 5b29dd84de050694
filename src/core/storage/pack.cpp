#include "core/storage/pack.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <memory>

#include "core/base/bytes.h"
#include "core/base/error.h"

namespace plunge {
namespace {

constexpr uint64_t kMagic = 0x4b5045474e554c50;  // "PLUNGEPK".
constexpr uint64_t kVersion = 1;
constexpr int kCompressionLevel = 1;

struct RecordHeader {
  uint64_t checksum;  // Of the rest of the record.
  Digest key;
  uint64_t rank, size, packed_size;
};

struct Footer {
  uint64_t checksum;  // Of the index.
  uint64_t count;
  uint64_t version, inverted_version;  // Twice, so that damage is not taken for a newer version.
  uint64_t magic;
};

uint64_t checksum_of(std::string_view bytes) { return Digest::of(bytes).low; }

template <class Value>
std::optional<Value> read_value(const OpenFile& file, uint64_t offset) {
  const std::optional<std::string> bytes = file.read(offset, sizeof(Value));
  if (!bytes) return std::nullopt;
  return ByteReader(*bytes).get<Value>();
}

}  // namespace

std::string pack_record(const Digest& key, std::string_view bytes, uint64_t rank) {
  thread_local const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  std::string record(sizeof(RecordHeader) + ZSTD_compressBound(bytes.size()), '\0');
  const size_t packed =
      ZSTD_compressCCtx(context.get(), &record[sizeof(RecordHeader)], record.size() - sizeof(RecordHeader),
                        bytes.data(), bytes.size(), kCompressionLevel);
  if (ZSTD_getErrorCode(packed) == ZSTD_error_memory_allocation) throw std::bad_alloc();
  if (ZSTD_isError(packed) != 0) throw std::runtime_error(fmt::format("zstd: {}", ZSTD_getErrorName(packed)));
  record.resize(sizeof(RecordHeader) + packed);
  const RecordHeader header{.checksum = 0, .key = key, .rank = rank, .size = bytes.size(), .packed_size = packed};
  std::memcpy(record.data(), &header, sizeof header);
  const uint64_t checksum = checksum_of(std::string_view(record).substr(sizeof checksum));
  std::memcpy(record.data(), &checksum, sizeof checksum);
  return record;
}

std::optional<PackRecord> read_record(const OpenFile& pack, uint64_t offset, const Digest& key) {
  const auto header = read_value<RecordHeader>(pack, offset);
  if (!header || header->key != key) return std::nullopt;
  constexpr size_t kChecked = sizeof(RecordHeader) - sizeof header->checksum;
  const auto rest = pack.read(offset + sizeof header->checksum, kChecked + header->packed_size);
  if (!rest || checksum_of(*rest) != header->checksum) return std::nullopt;

  thread_local const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  PackRecord record{std::string(header->size, '\0'), header->rank};
  const size_t size =
      ZSTD_decompressDCtx(context.get(), record.bytes.data(), header->size, &(*rest)[kChecked], header->packed_size);
  if (size != header->size) return std::nullopt;
  return record;
}

std::vector<PackEntry> read_pack_index(const std::filesystem::path& path) {
  const OpenFile pack(path, O_RDONLY);
  const uint64_t index_end = pack.size() - sizeof(Footer);
  const auto footer = read_value<Footer>(pack, index_end);
  if (!footer || footer->magic != kMagic || footer->version != ~footer->inverted_version) return {};
  if (footer->version > kVersion) {
    throw InputError(fmt::format("{}: a newer plunge made this file (version {}, where this one reads {})",
                                 path.string(), footer->version, kVersion));
  }
  if (footer->count > index_end / sizeof(PackEntry)) return {};
  const uint64_t index_size = footer->count * sizeof(PackEntry);
  const auto bytes = pack.read(index_end - index_size, index_size);
  if (!bytes || checksum_of(*bytes) != footer->checksum) return {};
  std::vector<PackEntry> index(footer->count);
  ByteReader(*bytes).get_all(std::span(index));
  return index;
}

PackEntry PackWriter::add(const Digest& key, std::string_view record) {
  file_.write(record);
  index_.push_back({key.low, size_});
  size_ += record.size();
  return index_.back();
}

void PackWriter::seal() {
  ByteWriter tail;
  tail.put_all(std::span(index_));
  tail.put(Footer{.checksum = checksum_of(tail.bytes()),
                  .count = index_.size(),
                  .version = kVersion,
                  .inverted_version = ~kVersion,
                  .magic = kMagic});
  file_.write(tail.bytes());
  file_.commit();
}

}  // namespace plunge
