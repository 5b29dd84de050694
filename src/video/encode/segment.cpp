#include "video/encode/segment.h"

#include <fmt/format.h>

#include "core/base/memory.h"
#include "video/encode/segment_file.h"
#include "video/encode/video_encoder.h"

namespace plunge {
namespace {

std::string encoder_text(const VideoFormat& format) {
  return fmt::format("the video encoder at {}x{}", format.size.width, format.size.height);
}

// Null for frames that are stored as they are.
std::unique_ptr<VideoEncoder> new_video_encoder(const VideoFormat& format) {
  if (!format.codec) return nullptr;
  return needing_memory_for(encoder_text(format),
                            [&] { return std::make_unique<VideoEncoder>(format, encoder_of(format)); });
}

std::string_view extradata_of(const std::unique_ptr<VideoEncoder>& encoder) {
  return encoder ? encoder->extradata() : "";
}

}  // namespace

class SegmentEncoder::Implementation {
 public:
  Implementation(const std::filesystem::path& path, const VideoFormat& format, Range frames, const Digest& fingerprint)
      : path_(path), format_(format), frames_(frames), fingerprint_(fingerprint), encoder_(new_video_encoder(format)) {}

  void add(const PixelBuffer& buffer) {
    if (buffer.size() != format_.size || buffer.layout() != format_.layout())
      throw std::logic_error("a picture does not fit its encoder");
    if (!encoder_) return writer().add({raw_frames_++, true, buffer.bytes()});
    needing_memory_for(encoder_text(format_), [&] {
      encoder_->send(buffer);
      write_ready(Task());
    });
  }

  void finish(const Task& task) {
    if (encoder_) {
      needing_memory_for(encoder_text(format_), [&] {
        encoder_->send_end();
        write_ready(task);
      });
    }
    writer().commit();
  }

 private:
  // Made with the first frame, by when the stream's parameters are known.
  SegmentWriter& writer() {
    if (writer_) return *writer_;
    const std::string_view extradata = extradata_of(encoder_);
    return writer_.emplace(path_, SegmentInfo{fingerprint_, frames_, stream_digest(format_, extradata)}, extradata);
  }

  void write_ready(const Task& task) {
    while (const std::optional<CodedFrame> frame = encoder_->take()) {
      writer().add(*frame);
      task.check();
    }
  }

  std::filesystem::path path_;
  VideoFormat format_;
  Range frames_;
  Digest fingerprint_;
  std::unique_ptr<VideoEncoder> encoder_;
  std::optional<SegmentWriter> writer_;
  int64_t raw_frames_ = 0;
};

SegmentEncoder::SegmentEncoder(const std::filesystem::path& path, const VideoFormat& format, Range frames,
                               const Digest& fingerprint)
    : implementation_(std::make_unique<Implementation>(path, format, frames, fingerprint)) {}

SegmentEncoder::~SegmentEncoder() = default;

void SegmentEncoder::add(const PixelBuffer& buffer) { implementation_->add(buffer); }

void SegmentEncoder::finish(const Task& task) { implementation_->finish(task); }

std::optional<SegmentInfo> inspect_segment(const std::filesystem::path& path, bool verify) {
  try {
    SegmentReader reader(path);
    while (verify && reader.next()) continue;
    return reader.info();
  } catch (const DamagedSegment&) {
    return std::nullopt;
  }
}

Digest stream_digest(const VideoFormat& format) {
  const std::unique_ptr<VideoEncoder> encoder = new_video_encoder(format);
  if (format.encoder != Encoder::kSoftware) {
    // Hardware that opens may still fail at its first frame.
    PixelBuffer blank;
    blank.resize(format.size, format.layout());
    encoder->send(blank);
    while (encoder->take()) continue;
    encoder->send_end();
    while (encoder->take()) continue;
  }
  return stream_digest(format, extradata_of(encoder));
}

}  // namespace plunge
