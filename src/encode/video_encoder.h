#pragma once

#include <optional>
#include <string_view>

#include "encode/libav.h"
#include "encode/segment_file.h"

namespace plunge {

// One of libavcodec's encoders, set up from the table in codecs.cpp. Destroying it is quick at any point.
class VideoEncoder {
 public:
  explicit VideoEncoder(const VideoFormat& format);
  VideoEncoder(const VideoEncoder&) = delete;
  VideoEncoder& operator=(const VideoEncoder&) = delete;
  ~VideoEncoder();

  std::string_view extradata() const;
  // Take all that is ready after each of these.
  void send(const Picture& picture);
  void send_end();
  // The bytes last until the next call.
  std::optional<CodedFrame> take();

 private:
  libav::CodecContext context_;
  libav::Frame frame_;
  libav::Packet packet_ = libav::new_packet();
  int64_t sent_ = 0, taken_ = 0;
};

}  // namespace plunge
