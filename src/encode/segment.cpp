#include "encode/segment.h"

#include "encode/segment_file.h"
#include "encode/video_encoder.h"

namespace plunge {
namespace {

// Null for frames that are stored as they are.
std::unique_ptr<VideoEncoder> encoder_for(const VideoFormat& format) {
  return format.codec ? std::make_unique<VideoEncoder>(format) : nullptr;
}

std::string_view extradata_of(const std::unique_ptr<VideoEncoder>& encoder) {
  return encoder ? encoder->extradata() : "";
}

}  // namespace

class SegmentEncoder::Implementation {
 public:
  Implementation(const std::filesystem::path& path, const VideoFormat& format, Range frames, const Digest& fingerprint)
      : format_(format),
        encoder_(encoder_for(format)),
        writer_(path, {fingerprint, frames, stream_digest(format, extradata_of(encoder_))}, extradata_of(encoder_)) {}

  void add(const Picture& picture) {
    if (picture.size() != format_.size || picture.layout() != format_.layout())
      throw std::logic_error("a picture does not fit its encoder");
    if (!encoder_) return writer_.add({raw_frames_++, true, picture.bytes()});
    encoder_->send(picture);
    write_ready(Task());
  }

  void finish(const Task& task) {
    if (encoder_) {
      encoder_->send_end();
      write_ready(task);
    }
    writer_.commit();
  }

 private:
  void write_ready(const Task& task) {
    while (const std::optional<CodedFrame> frame = encoder_->take()) {
      writer_.add(*frame);
      task.check();
    }
  }

  VideoFormat format_;
  std::unique_ptr<VideoEncoder> encoder_;
  SegmentWriter writer_;
  int64_t raw_frames_ = 0;
};

SegmentEncoder::SegmentEncoder(const std::filesystem::path& path, const VideoFormat& format, Range frames,
                               const Digest& fingerprint)
    : implementation_(std::make_unique<Implementation>(path, format, frames, fingerprint)) {}

SegmentEncoder::~SegmentEncoder() = default;

void SegmentEncoder::add(const Picture& picture) { implementation_->add(picture); }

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

Digest stream_digest(const VideoFormat& format) { return stream_digest(format, extradata_of(encoder_for(format))); }

}  // namespace plunge
