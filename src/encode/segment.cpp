#include "encode/segment.h"

#include <fmt/core.h>

#include <cmath>
#include <cstring>

#include "encode/codecs.h"
#include "encode/libav.h"
#include "encode/segment_file.h"

namespace plunge {
namespace {

std::string encoder_options(const VideoFormat& format) {
  const CodecTraits& traits = traits_of(format.codec);
  std::string options(traits.options);
  if (traits.speed_option.empty()) return options;
  const bool like_x264 = traits.speeds.front() == 0;  // Presets by name, and a fractional CRF.
  const std::string speed = like_x264 ? format.preset : std::to_string(traits.speeds[preset_rank(format.preset)]);
  return fmt::format("{},{}={},crf={}", options, traits.speed_option, speed,
                     like_x264 ? format.crf : std::round(format.crf));
}

// Null for frames that are stored as they are.
libav::CodecContext open_encoder(const VideoFormat& format) {
  const CodecTraits& traits = traits_of(format.codec);
  if (traits.encoder.empty()) return nullptr;
  libav::CodecContext context = libav::new_encoder(traits.encoder);
  const std::unique_ptr<AVCodecParameters, libav::FreeWith<avcodec_parameters_free>> parameters(
      libav::allocated(avcodec_parameters_alloc()));
  libav::describe_video(format, *parameters);
  libav::check(avcodec_parameters_to_context(context.get(), parameters.get()), "set up the encoder");
  context->framerate = {format.fps.numerator, format.fps.denominator};
  context->time_base = av_inv_q(context->framerate);
  context->thread_count = traits.threads;
  libav::Options options(encoder_options(format));
  libav::check(avcodec_open2(context.get(), nullptr, options.get()), fmt::format("start the {} encoder", traits.name));
  options.check_used();
  return context;
}

std::string_view extradata_of(const libav::CodecContext& context) {
  if (!context) return {};
  return {reinterpret_cast<const char*>(context->extradata), static_cast<size_t>(context->extradata_size)};
}

libav::Frame frame_for(const AVCodecContext& context) {
  libav::Frame frame = libav::new_frame();
  frame->format = context.pix_fmt;
  frame->width = context.width;
  frame->height = context.height;
  frame->color_primaries = context.color_primaries;  // ProRes takes its tags from each frame.
  frame->color_trc = context.color_trc;
  frame->colorspace = context.colorspace;
  frame->color_range = context.color_range;
  libav::check(av_frame_get_buffer(frame.get(), 0), "allocate a frame");
  return frame;
}

void copy_planes(const Picture& picture, AVFrame& frame) {
  libav::check(av_frame_make_writable(&frame), "allocate a frame");  // Allocates only if the encoder kept the last.
  for (size_t i = 0; i < picture.planes().size(); ++i) {
    const Picture::Plane& plane = picture.planes()[i];
    const char* from = picture.bytes().data() + plane.offset;
    for (size_t y = 0; y < plane.rows; ++y)
      std::memcpy(frame.data[i] + y * frame.linesize[i], from + y * plane.row_bytes, plane.row_bytes);
  }
}

}  // namespace

class SegmentEncoder::Implementation {
 public:
  Implementation(const std::filesystem::path& path, const VideoFormat& format, Range frames, const Digest& fingerprint)
      : format_(format),
        context_(open_encoder(format)),
        writer_(path, {fingerprint, frames, stream_digest(format, extradata_of(context_))}, extradata_of(context_)),
        frame_(context_ ? frame_for(*context_) : nullptr) {}

  void add(const Picture& picture) {
    if (picture.size() != format_.size || picture.layout() != format_.layout())
      throw std::logic_error("a picture does not fit its encoder");
    const int64_t index = frames_added_++;
    if (!context_) return writer_.add({index, true, picture.bytes()});
    copy_planes(picture, *frame_);
    frame_->pts = index;
    send(frame_.get(), Task());
  }

  void finish(const Task& task) {
    if (context_) send(nullptr, task);
    writer_.commit();
  }

 private:
  void send(const AVFrame* frame, const Task& task) {
    libav::check(avcodec_send_frame(context_.get(), frame), "encode");
    while (libav::receive_packet(*context_, *packet_)) {
      const std::string_view bytes(reinterpret_cast<const char*>(packet_->data), packet_->size);
      writer_.add({packet_->pts, (packet_->flags & AV_PKT_FLAG_KEY) != 0, bytes});
      task.check();
    }
  }

  VideoFormat format_;
  libav::CodecContext context_;
  SegmentWriter writer_;
  libav::Frame frame_;
  libav::Packet packet_ = libav::new_packet();
  int64_t frames_added_ = 0;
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

Digest stream_digest(const VideoFormat& format) { return stream_digest(format, extradata_of(open_encoder(format))); }

}  // namespace plunge
