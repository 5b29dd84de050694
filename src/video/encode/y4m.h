#pragma once

#include <string>
#include <string_view>

#include "video/encode/format.h"

namespace plunge {

// A Y4M stream is this line, and then for each frame kY4mFrameMark and the picture's bytes.
std::string y4m_header(const VideoFormat& format);
inline constexpr std::string_view kY4mFrameMark = "FRAME\n";
// The header has no place for a colour matrix, and FFmpeg would assume BT.601. This tells it, in any version.
inline constexpr std::string_view kY4mColourFlags =
    "-vf setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709";

// Writes frames straight to a pipe, with no segments. The descriptor stays the caller's.
class Y4mStream {
 public:
  Y4mStream(int descriptor, std::string name, const VideoFormat& format);
  void add(const PixelBuffer& buffer);

 private:
  int descriptor_;
  std::string name_;
};

}  // namespace plunge
