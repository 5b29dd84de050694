#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "core/base/task.h"
#include "video/encode/format.h"

namespace plunge {

// A segment is a range of frames that decodes on its own, in a file of plunge's own format
// (docs/maintainers/formats.md).
struct SegmentInfo {
  Digest fingerprint{};  // The caller's digest of all that decides these frames.
  Range frames{};
  Digest stream{};       // Of the codec's parameters. Only segments that agree in it can be joined.
  uint32_t version = 2;  // Of the format. Version 1 is laid out alike, but some of its deep frames may be wrong.
};

// Encodes one segment. Its file appears when finish() returns; destroying the encoder sooner abandons it.
class SegmentEncoder {
 public:
  SegmentEncoder(const std::filesystem::path& path, const VideoFormat& format, Range frames, const Digest& fingerprint);
  ~SegmentEncoder();

  // The next frame, in format.layout(). The picture may be refilled as soon as this returns.
  void add(const PixelBuffer& buffer);
  // After the last frame. Drains the encoder, which the task can stop.
  void finish(const Task& task);

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

// Reads a segment through and tests its checksum: nothing if it is absent or damaged. With `verify` off it trusts the
// header, which has a checksum of its own. Throws if the segment is of a newer version of the format.
std::optional<SegmentInfo> inspect_segment(const std::filesystem::path& path, bool verify = true);

// The SegmentInfo::stream that this machine's encoder gives. It opens the encoder, so it also shows early that it
// works.
Digest stream_digest(const VideoFormat& format);

}  // namespace plunge
