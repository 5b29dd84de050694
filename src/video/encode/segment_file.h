#pragma once

#include <fstream>
#include <string>
#include <string_view>

#include "core/base/files.h"
#include "video/encode/segment.h"

namespace plunge {

// One frame, coded. docs/reference/output.md lays out how segments store these.
struct CodedFrame {
  int64_t index = 0;  // Its place in the order of showing.
  bool key = false;
  std::string_view bytes{};
};

// What segments must agree in to be joined.
Digest stream_digest(const VideoFormat& format, std::string_view extradata);

class SegmentWriter {
 public:
  SegmentWriter(const std::filesystem::path& path, const SegmentInfo& info, std::string_view extradata);
  // In the order of decoding, with indices from 0.
  void add(const CodedFrame& frame);
  void commit();

 private:
  AtomicFile file_;
  Digest chain_;
  int64_t frames_left_;
};

class DamagedSegment : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Tests each checksum before it hands out what that covers, and throws DamagedSegment if one fails.
class SegmentReader {
 public:
  explicit SegmentReader(const std::filesystem::path& path);
  const SegmentInfo& info() const { return info_; }
  const std::string& extradata() const { return extradata_; }
  // Nothing after the last frame. The bytes last until the next call.
  std::optional<CodedFrame> next();

 private:
  [[noreturn]] void fail() const;
  std::string_view read(uint64_t count);

  std::filesystem::path path_;
  std::ifstream in_;
  uint64_t bytes_left_ = 0;
  std::string buffer_, extradata_;
  SegmentInfo info_;
  Digest chain_;
  int64_t frames_left_ = 0;
};

}  // namespace plunge
