#include "video/encode/hardware.h"

extern "C" {
#include <libavcodec/bsf.h>
#include <libavutil/hwcontext.h>
}

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <stdexcept>

namespace plunge::libav {
namespace {

using Buffer = std::unique_ptr<AVBufferRef, FreeWith<av_buffer_unref>>;

// Fills `out` with the samples of `count` planes by turns.
template <class Sample, int kShift>
void interleave(const PixelBuffer& buffer, size_t first_plane, size_t count, uint8_t* out, ptrdiff_t stride) {
  const PixelBuffer::Plane& shape = buffer.planes()[first_plane];
  for (size_t y = 0; y < shape.rows; ++y, out += stride) {
    for (size_t i = 0; i < count; ++i) {
      const char* in = buffer.bytes().data() + buffer.planes()[first_plane + i].offset + y * shape.row_bytes;
      for (size_t x = 0; x < shape.row_bytes / sizeof(Sample); ++x) {
        Sample sample = 0;
        std::memcpy(&sample, in + x * sizeof sample, sizeof sample);
        sample = static_cast<Sample>(sample << kShift);
        std::memcpy(out + (x * count + i) * sizeof sample, &sample, sizeof sample);
      }
    }
  }
}

}  // namespace

std::vector<std::string> devices_for(Encoder kind) {
  if (kind != Encoder::kVaapi) return {""};
  // libavutil would take the first, which in a machine with two graphics cards may be the one that cannot encode.
  std::vector<std::string> nodes;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator("/dev/dri", error))
    if (entry.path().filename().string().starts_with("renderD")) nodes.push_back(entry.path());
  std::ranges::sort(nodes);
  return nodes;
}

void prepare_for_hardware(AVCodecContext& encoder, const std::string& device) {
  encoder.pix_fmt = encoder.pix_fmt == AV_PIX_FMT_YUV420P ? AV_PIX_FMT_NV12 : AV_PIX_FMT_P010;
  if (device.empty()) return;
  AVBufferRef* opened = nullptr;
  check(av_hwdevice_ctx_create(&opened, AV_HWDEVICE_TYPE_VAAPI, device.c_str(), nullptr, 0), "open " + device);
  const Buffer owner(opened);
  encoder.hw_frames_ctx = allocated(av_hwframe_ctx_alloc(opened));
  auto& pool = *reinterpret_cast<AVHWFramesContext*>(encoder.hw_frames_ctx->data);
  pool.sw_format = encoder.pix_fmt;
  pool.format = encoder.pix_fmt = AV_PIX_FMT_VAAPI;
  pool.width = encoder.width;
  pool.height = encoder.height;
  check(av_hwframe_ctx_init(encoder.hw_frames_ctx), "make frames on " + device);
}

AVPixelFormat format_in_memory(const AVCodecContext& encoder) {
  if (encoder.hw_frames_ctx == nullptr) return encoder.pix_fmt;
  return reinterpret_cast<const AVHWFramesContext*>(encoder.hw_frames_ctx->data)->sw_format;
}

Frame uploaded(const AVFrame& frame, AVCodecContext& encoder) {
  Frame on_device = new_frame();
  check(av_hwframe_get_buffer(encoder.hw_frames_ctx, on_device.get(), 0), "allocate a frame on the video hardware");
  check(av_hwframe_transfer_data(on_device.get(), &frame, 0), "send a frame to the video hardware");
  check(av_frame_copy_props(on_device.get(), &frame), "send a frame to the video hardware");
  return on_device;
}

void copy_semiplanar(const PixelBuffer& buffer, AVFrame& frame) {
  const auto copy = buffer.layout() == PixelLayout::kYuv420 ? interleave<uint8_t, 0> : interleave<uint16_t, 6>;
  copy(buffer, 0, 1, frame.data[0], frame.linesize[0]);
  copy(buffer, 1, 2, frame.data[1], frame.linesize[1]);
}

std::string parameter_sets_in(const AVPacket& packet, const AVCodecContext& encoder) {
  constexpr std::string_view kAction = "find the stream's parameters";
  const Packet filtered(allocated(av_packet_clone(&packet)));
  size_t size = 0;
  const uint8_t* sets = av_packet_get_side_data(&packet, AV_PKT_DATA_NEW_EXTRADATA, &size);
  if (sets == nullptr) {
    AVBSFContext* filter = nullptr;
    check(av_bsf_list_parse_str("extract_extradata", &filter), kAction);
    const std::unique_ptr<AVBSFContext, FreeWith<av_bsf_free>> owner(filter);
    check(avcodec_parameters_from_context(filter->par_in, &encoder), kAction);
    check(av_bsf_init(filter), kAction);
    check(av_bsf_send_packet(filter, filtered.get()), kAction);
    check(av_bsf_receive_packet(filter, filtered.get()), kAction);
    sets = av_packet_get_side_data(filtered.get(), AV_PKT_DATA_NEW_EXTRADATA, &size);
  }
  if (sets == nullptr) throw std::runtime_error("the encoder gave no stream parameters");
  return {reinterpret_cast<const char*>(sets), size};
}

}  // namespace plunge::libav
