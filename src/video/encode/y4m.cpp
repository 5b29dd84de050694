#include "video/encode/y4m.h"

#include <fmt/format.h>

#include "core/base/files.h"

namespace plunge {

std::string y4m_header(const VideoFormat& format) {
  return fmt::format("YUV4MPEG2 W{} H{} F{}:{} Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n", format.size.width,
                     format.size.height, format.fps.numerator, format.fps.denominator);
}

Y4mStream::Y4mStream(int descriptor, std::string name, const VideoFormat& format)
    : descriptor_(descriptor), name_(std::move(name)) {
  write_all(descriptor_, y4m_header(format), name_);
}

void Y4mStream::add(const PixelBuffer& buffer) {
  write_all(descriptor_, kY4mFrameMark, name_);
  write_all(descriptor_, buffer.bytes(), name_);
}

}  // namespace plunge
