#include "encode/video_encoder.h"

#include <fmt/format.h>

#include <cmath>
#include <cstring>
#include <thread>

#include "encode/codecs.h"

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

libav::CodecContext open_encoder(const VideoFormat& format) {
  const CodecTraits& traits = traits_of(format.codec);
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

void drain_and_close(libav::CodecContext context, libav::Packet packet) {
  avcodec_send_frame(context.get(), nullptr);
  while (avcodec_receive_packet(context.get(), packet.get()) >= 0) continue;
}

}  // namespace

VideoEncoder::VideoEncoder(const VideoFormat& format) : context_(open_encoder(format)), frame_(frame_for(*context_)) {}

// SVT-AV1 closes only after coding all it holds, which takes seconds, and never closes if it has had no frame.
VideoEncoder::~VideoEncoder() {
  if (context_->codec_id != AV_CODEC_ID_AV1) return;
  if (sent_ == 0) {
    std::memset(frame_->buf[0]->data, 0, frame_->buf[0]->size);
    frame_->pts = 0;
    avcodec_send_frame(context_.get(), frame_.get());
  }
  if (sent_ - taken_ <= 1) {
    drain_and_close(std::move(context_), std::move(packet_));
  } else {
    std::thread(drain_and_close, std::move(context_), std::move(packet_)).detach();
  }
}

std::string_view VideoEncoder::extradata() const {
  return {reinterpret_cast<const char*>(context_->extradata), static_cast<size_t>(context_->extradata_size)};
}

void VideoEncoder::send(const Picture& picture) {
  copy_planes(picture, *frame_);
  frame_->pts = sent_;
  libav::check(avcodec_send_frame(context_.get(), frame_.get()), "encode");
  ++sent_;
}

void VideoEncoder::send_end() { libav::check(avcodec_send_frame(context_.get(), nullptr), "encode"); }

std::optional<CodedFrame> VideoEncoder::take() {
  if (!libav::receive_packet(*context_, *packet_)) return std::nullopt;
  ++taken_;
  const std::string_view bytes(reinterpret_cast<const char*>(packet_->data), packet_->size);
  return CodedFrame{packet_->pts, (packet_->flags & AV_PKT_FLAG_KEY) != 0, bytes};
}

}  // namespace plunge
