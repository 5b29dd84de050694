#pragma once

#include <vector>

#include "core/base/size.h"

namespace plunge {

// Linear light with sRGB's primaries, nominally 0 to 1; filtering can overshoot. Only the images that layers read
// have an alpha. Elsewhere it is 0, and pads the pixel to one 16-byte move.
struct alignas(16) Pixel {
  float r = 0, g = 0, b = 0, alpha = 0;

  bool operator==(const Pixel&) const = default;
};

// Rows from the top.
class Picture {
 public:
  Picture() = default;
  explicit Picture(Size size) { resize(size); }

  // Keeps the allocation, and leaves the pixels unspecified.
  void resize(Size size) {
    size_ = size;
    pixels_.resize(size.area());
  }
  Size size() const { return size_; }
  Pixel* row(int64_t y) { return pixels_.data() + y * size_.width; }
  const Pixel* row(int64_t y) const { return pixels_.data() + y * size_.width; }
  bool operator==(const Picture&) const = default;

 private:
  Size size_;
  std::vector<Pixel> pixels_;
};

}  // namespace plunge
