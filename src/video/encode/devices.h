#pragma once

#include <optional>
#include <string>
#include <vector>

#include "video/encode/format.h"

namespace plunge {

// Why this machine cannot encode a format, if it cannot. Hardware is tried on one frame of the format's size. Software
// is only looked for, which takes no time: video_format() knows its limits.
std::optional<std::string> encoder_fault(const VideoFormat& format);

struct EncoderState {
  std::string kind, codec;  // As scenes spell them.
  std::string name;         // libavcodec's.
  std::optional<std::string> fault;
};

// Opens every encoder that plunge knows.
std::vector<EncoderState> try_encoders();

}  // namespace plunge
