#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "video/encode/encoders.h"
#include "video/encode/libav.h"
#include "video/encode/segment_file.h"

namespace plunge {

// One of libavcodec's encoders, set up from a row of encoders.cpp. Destroying it is quick at any point.
class VideoEncoder {
 public:
  // Throws, with the encoder's own reason, if it does not open.
  VideoEncoder(const VideoFormat& format, const EncoderTraits& traits);
  VideoEncoder(const VideoEncoder&) = delete;
  VideoEncoder& operator=(const VideoEncoder&) = delete;
  ~VideoEncoder();

  // The stream's parameters. Some hardware gives them only with the first frame that is taken.
  std::string_view extradata() const { return extradata_; }
  // Take all that is ready after each of these.
  void send(const PixelBuffer& buffer);
  void send_end();
  // The bytes last until the next call.
  std::optional<CodedFrame> take();

 private:
  EncoderTraits traits_;
  libav::CodecContext context_;
  std::string extradata_;
  libav::Frame frame_;
  libav::Packet packet_ = libav::new_packet();
  int64_t sent_ = 0, taken_ = 0;
};

}  // namespace plunge
