#pragma once

#include <cstdint>

#include "video/encode/pixel_buffer.h"

namespace plunge {

// The workers behind convert(). Each fills some rows of a picture that already has the image's size.

// YUV and planar RGB. For 4:2:0 the rows start and end at even numbers.
void convert_planar(const Picture& picture, Range rows, PixelBuffer& buffer);

// One row as interleaved sRGB of 8 or 16 bits, each value the nearest code.
void convert_rgb_row(const Pixel* pixels, int width, int bits, uint8_t* out);

// The whole picture, with a palette of its own.
void convert_indexed(const Picture& picture, PixelBuffer& buffer);

// Bayer's 8x8 ordered dither, between 0 and 1. A pattern that is fixed and fine costs a video encoder next to nothing,
// where noise would be coded anew in every frame.
constexpr float dither_threshold(int64_t x, int64_t y) {
  int rank = 0;
  for (int bit = 0; bit < 3; ++bit) rank = rank * 4 + static_cast<int>(((x ^ y) >> bit & 1) * 2 + (y >> bit & 1));
  return (static_cast<float>(rank) + 0.5F) / 64;
}

}  // namespace plunge
