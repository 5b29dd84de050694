#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "scene/colour/picture.h"

namespace plunge {

// YUV is BT.709 in limited range with centred chroma; the rest is full range. All keep sRGB's transfer curve.
enum class PixelLayout {
  kYuv420,      // 8 bits.
  kYuv420Deep,  // 10 bits, in 16-bit words.
  kYuv422Deep,
  kGbrDeep,  // Planes of green, blue and red, 10 bits each.
  kIndexed,  // One byte a pixel, then a palette of 256 words 0xAARRGGBB.
  kRgb,      // Interleaved, 8 bits, rounded exactly.
  kRgbDeep,  // Interleaved, 16 bits with the high byte first, rounded exactly.
};

// A frame as an encoder takes it: unpadded planes, one after another. Keep and refill it; it keeps its allocation.
class PixelBuffer {
 public:
  struct Plane {
    size_t offset = 0, row_bytes = 0, rows = 0;
  };

  // Leaves the contents unspecified.
  void resize(Size size, PixelLayout layout);
  Size size() const { return size_; }
  PixelLayout layout() const { return layout_; }
  const std::vector<Plane>& planes() const { return planes_; }
  uint8_t* row(int plane, int64_t y) { return bytes_.data() + planes_[plane].offset + y * planes_[plane].row_bytes; }
  std::string_view bytes() const { return {reinterpret_cast<const char*>(bytes_.data()), bytes_.size()}; }

 private:
  Size size_;
  PixelLayout layout_ = PixelLayout::kYuv420;
  std::vector<Plane> planes_;
  std::vector<uint8_t> bytes_;
};

// Linear light to code values, on the threads of the caller's TBB arena.
void convert(const Picture& picture, PixelLayout layout, PixelBuffer& buffer);

}  // namespace plunge
