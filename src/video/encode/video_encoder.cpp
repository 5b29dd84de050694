#include "video/encode/video_encoder.h"

#include <fmt/format.h>

#include <cstring>
#include <new>
#include <thread>

#include "core/base/machine.h"
#include "video/encode/hardware.h"

namespace plunge {
namespace {

libav::CodecContext open_on(const std::string& device, const VideoFormat& format, const EncoderTraits& traits) {
  libav::CodecContext context = libav::new_encoder(traits.name);
  const std::unique_ptr<AVCodecParameters, libav::FreeWith<avcodec_parameters_free>> parameters(
      libav::allocated(avcodec_parameters_alloc()));
  libav::describe_video(format, *parameters);
  libav::check(avcodec_parameters_to_context(context.get(), parameters.get()), "set up the encoder");
  context->framerate = {format.fps.numerator, format.fps.denominator};
  context->time_base = av_inv_q(context->framerate);
  context->thread_count = traits.threads;
  if (traits.is_hardware()) libav::prepare_for_hardware(*context, device);
  libav::open_encoder(*context, encoder_options(traits, format));
  return context;
}

void check_reserve(const VideoFormat& format, const EncoderTraits& traits) {
  if (traits.reserve == 0) return;
  const std::optional<int64_t> left = Allowance::now().addresses();
  if (left && *left < format.encoder_memory() + static_cast<int64_t>(traits.reserve)) throw std::bad_alloc();
}

libav::CodecContext open_on_any_device(const VideoFormat& format, const EncoderTraits& traits) {
  check_reserve(format, traits);
  std::string faults;
  for (const std::string& device : libav::devices_for(traits.kind)) {
    try {
      return open_on(device, format, traits);
    } catch (const std::runtime_error& error) {
      faults += fmt::format("{}{}", faults.empty() ? "" : "; ", error.what());
    }
  }
  if (faults.empty()) faults = fmt::format("cannot start the {} encoder: /dev/dri has no graphics device", traits.name);
  throw std::runtime_error(faults);
}

libav::Frame frame_for(const AVCodecContext& context) {
  libav::Frame frame = libav::new_frame();
  frame->format = libav::format_in_memory(context);
  frame->width = context.width;
  frame->height = context.height;
  frame->color_primaries = context.color_primaries;  // ProRes takes its tags from each frame.
  frame->color_trc = context.color_trc;
  frame->colorspace = context.colorspace;
  frame->color_range = context.color_range;
  libav::check(av_frame_get_buffer(frame.get(), 0), "allocate a frame");
  return frame;
}

void copy_planes(const PixelBuffer& buffer, AVFrame& frame) {
  for (size_t i = 0; i < buffer.planes().size(); ++i) {
    const PixelBuffer::Plane& plane = buffer.planes()[i];
    const char* from = buffer.bytes().data() + plane.offset;
    for (size_t y = 0; y < plane.rows; ++y)
      std::memcpy(frame.data[i] + y * frame.linesize[i], from + y * plane.row_bytes, plane.row_bytes);
  }
}

void drain_and_close(libav::CodecContext context, libav::Packet packet) {
  avcodec_send_frame(context.get(), nullptr);
  while (avcodec_receive_packet(context.get(), packet.get()) >= 0) continue;
}

}  // namespace

VideoEncoder::VideoEncoder(const VideoFormat& format, const EncoderTraits& traits)
    : traits_(traits),
      context_(open_on_any_device(format, traits)),
      extradata_(context_->extradata, context_->extradata + context_->extradata_size),
      frame_(frame_for(*context_)) {}

// SVT-AV1 closes only after coding all it holds, which takes seconds, and never closes if it has had no frame.
VideoEncoder::~VideoEncoder() {
  if (context_->codec_id != AV_CODEC_ID_AV1 || traits_.is_hardware()) return;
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

void VideoEncoder::send(const PixelBuffer& buffer) {
  libav::check(av_frame_make_writable(frame_.get()), "allocate a frame");  // Only if the encoder kept the last.
  (traits_.is_hardware() ? libav::copy_semiplanar : copy_planes)(buffer, *frame_);
  frame_->pts = sent_;
  const libav::Frame on_device = context_->hw_frames_ctx != nullptr ? libav::uploaded(*frame_, *context_) : nullptr;
  libav::check(avcodec_send_frame(context_.get(), on_device ? on_device.get() : frame_.get()), "encode");
  ++sent_;
}

void VideoEncoder::send_end() { libav::check(avcodec_send_frame(context_.get(), nullptr), "encode"); }

std::optional<CodedFrame> VideoEncoder::take() {
  if (!libav::receive_packet(*context_, *packet_)) return std::nullopt;
  if (taken_ == 0 && extradata_.empty() && traits_.is_hardware())
    extradata_ = libav::parameter_sets_in(*packet_, *context_);
  // The muxer's decoding times rest on this, and a driver is free to choose its own order.
  if (packet_->pts < taken_ - traits_.reorder_delay)
    throw std::runtime_error(fmt::format("{} reordered frames by more than {}", traits_.name, traits_.reorder_delay));
  ++taken_;
  const std::string_view bytes(reinterpret_cast<const char*>(packet_->data), packet_->size);
  return CodedFrame{packet_->pts, (packet_->flags & AV_PKT_FLAG_KEY) != 0, bytes};
}

}  // namespace plunge
