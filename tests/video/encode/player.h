#pragma once

extern "C" {
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <array>
#include <vector>

#include "video/encode/libav.h"

namespace plunge {

// libswscale's reading of a frame, as interleaved 8-bit RGB.
inline std::vector<uint8_t> rgb_of(const AVFrame& frame) {
  SwsContext* scaler =
      sws_getContext(frame.width, frame.height, static_cast<AVPixelFormat>(frame.format), frame.width, frame.height,
                     AV_PIX_FMT_RGB24, SWS_BILINEAR | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT, nullptr, nullptr, nullptr);
  const int* matrix = sws_getCoefficients(frame.colorspace);
  sws_setColorspaceDetails(scaler, matrix, frame.color_range == AVCOL_RANGE_JPEG, matrix, 1, 0, 1 << 16, 1 << 16);
  const int stride = 3 * frame.width;
  std::vector<uint8_t> rgb(stride * frame.height + 64);
  const std::array<uint8_t*, 4> planes{rgb.data()};
  const std::array<int, 4> strides{stride};
  sws_scale(scaler, frame.data, frame.linesize, 0, frame.height, planes.data(), strides.data());
  sws_freeContext(scaler);
  rgb.resize(stride * frame.height);
  return rgb;
}

// A video as libav's decoders see it.
struct Played {
  explicit Played(const std::filesystem::path& path) {
    libav::check(libav::open_input(path, input), "open");
    libav::check(avformat_find_stream_info(input.get(), nullptr), "probe");
    const AVCodec* codec = avcodec_find_decoder(video().codec_id);
    const libav::CodecContext decoder(avcodec_alloc_context3(codec));
    avcodec_parameters_to_context(decoder.get(), &video());
    decoder->err_recognition = AV_EF_EXPLODE | AV_EF_CRCCHECK;
    libav::check(avcodec_open2(decoder.get(), codec, nullptr), "open the decoder");
    const libav::Packet packet = libav::new_packet();
    const double tick = av_q2d(input->streams[0]->time_base);
    for (; av_read_frame(input.get(), packet.get()) >= 0; av_packet_unref(packet.get())) {
      if (packet->stream_index != 0) continue;
      key_frames += packet->flags & AV_PKT_FLAG_KEY;
      end = std::max(end, static_cast<double>(packet->pts + packet->duration) * tick);
      decode(*decoder, packet.get(), tick);
    }
    decode(*decoder, nullptr, tick);
  }

  void decode(AVCodecContext& decoder, const AVPacket* packet, double tick) {
    libav::check(avcodec_send_packet(&decoder, packet), "decode");
    const libav::Frame frame = libav::new_frame();
    while (avcodec_receive_frame(&decoder, frame.get()) >= 0) {
      if (video().codec_id == AV_CODEC_ID_RAWVIDEO) frame->colorspace = AVCOL_SPC_BT709;  // Y4M cannot say so.
      frames.push_back(rgb_of(*frame));
      times.push_back(static_cast<double>(frame->pts) * tick);
    }
  }
  const AVCodecParameters& video() const { return *input->streams[0]->codecpar; }

  libav::Input input;
  std::vector<std::vector<uint8_t>> frames;
  std::vector<double> times;
  double end = 0;
  int key_frames = 0;
};

}  // namespace plunge
