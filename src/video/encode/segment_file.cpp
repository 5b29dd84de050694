#include "video/encode/segment_file.h"

#include <fmt/format.h>

#include "core/base/bytes.h"
#include "video/encode/codecs.h"

namespace plunge {
namespace {

constexpr std::string_view kMagic = "PLUNGSEG";
constexpr uint32_t kVersion = SegmentInfo().version;
constexpr uint32_t kKeyFlag = 1;
constexpr uint64_t kLargestHeader = 1 << 20;

struct FrameHeader {
  uint64_t size;
  uint32_t index, flags;
  Digest checksum;
};
static_assert(sizeof(FrameHeader) == 32);

// Each checksum takes in the one before, so frames cannot be swapped, or come from another segment.
Digest next_checksum(const Digest& before, uint32_t index, uint32_t flags, std::string_view bytes) {
  return digest_of(before, index, flags, Digest::of(bytes));
}

}  // namespace

Digest stream_digest(const VideoFormat& format, std::string_view extradata) {
  return digest_of(traits_of(format.codec).name, format.size.width, format.size.height, extradata);
}

SegmentWriter::SegmentWriter(const std::filesystem::path& path, const SegmentInfo& info, std::string_view extradata)
    : file_(path), frames_left_(info.frames.size()) {
  ByteWriter header, opening;
  header.put(kVersion);
  header.put(info.fingerprint);
  header.put(info.frames);
  header.put(info.stream);
  header.put_text(extradata);
  chain_ = Digest::of(header.bytes());
  opening.put_all(std::span(kMagic));
  opening.put_text(header.bytes());
  opening.put(chain_);
  file_.write(opening.bytes());
}

void SegmentWriter::add(const CodedFrame& frame) {
  const uint32_t index = frame.index, flags = frame.key ? kKeyFlag : 0;
  chain_ = next_checksum(chain_, index, flags, frame.bytes);
  ByteWriter header;
  header.put(FrameHeader{frame.bytes.size(), index, flags, chain_});
  file_.write(header.bytes());
  file_.write(frame.bytes);
  --frames_left_;
}

void SegmentWriter::commit() {
  if (frames_left_ != 0) throw std::runtime_error("the encoder gave the wrong number of frames");
  file_.commit();
}

SegmentReader::SegmentReader(const std::filesystem::path& path) : path_(path) {
  std::error_code error;
  bytes_left_ = std::filesystem::file_size(path, error);
  if (error) fail();
  in_.open(path, std::ios::binary);
  if (read(kMagic.size()) != kMagic) fail();
  const auto header_size = ByteReader(read(sizeof(uint64_t))).get<uint64_t>();
  if (header_size > kLargestHeader) fail();
  const std::string header(read(header_size));
  chain_ = Digest::of(header);
  if (ByteReader(read(sizeof(Digest))).get<Digest>() != chain_) fail();
  // The version is under the checksum, so that damage is never taken for a later release's work.
  ByteReader fields(header);
  const auto version = fields.get<uint32_t>();
  if (version > kVersion) {
    throw std::runtime_error(
        fmt::format("{}: a newer plunge made this segment (format {}); use that release", path.string(), version));
  }
  info_ = {fields.get<Digest>(), fields.get<Range>(), fields.get<Digest>(), version};
  extradata_ = fields.get_text();
  frames_left_ = info_.frames.size();
}

std::optional<CodedFrame> SegmentReader::next() {
  if (frames_left_ == 0) {
    if (bytes_left_ != 0) fail();
    return std::nullopt;
  }
  const auto header = ByteReader(read(sizeof(FrameHeader))).get<FrameHeader>();
  const std::string_view bytes = read(header.size);
  chain_ = next_checksum(chain_, header.index, header.flags, bytes);
  if (chain_ != header.checksum) fail();
  --frames_left_;
  return CodedFrame{header.index, (header.flags & kKeyFlag) != 0, bytes};
}

void SegmentReader::fail() const {
  throw DamagedSegment(fmt::format("{}: the segment is missing or damaged; render again to redo it", path_.string()));
}

std::string_view SegmentReader::read(uint64_t count) {
  if (count > bytes_left_) fail();
  if (count > buffer_.size()) buffer_.resize(count);
  if (!in_.read(buffer_.data(), static_cast<std::streamsize>(count))) fail();
  bytes_left_ -= count;
  return {buffer_.data(), count};
}

}  // namespace plunge
