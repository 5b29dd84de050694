#pragma once

#include <span>

#include "iterate/fractal/transform.h"
#include "video/encode/pixel_buffer.h"

namespace plunge::live {

struct SourceSpace;  // Pixels from the centre of the picture that is cropped.

// A rectangle of a picture, with the shape of the frame that it is to fill.
struct Crop {
  const PixelBuffer* source = nullptr;
  Vec2<SourceSpace> center{};
  double scale = 1;  // Source pixels along a pixel of the frame. Much above 1, the frame would alias.
  double weight = 1;
};

// Fills a frame with the weighted sum of some crops, by Catmull-Rom interpolation. All pictures are kYuv420, and
// sources have at least 8 pixels each way. It works on code values, on one thread, since every frame has to pay for it.
// libswscale cannot crop to a fraction of a pixel, without which a zoom shakes.
void blend_crops(std::span<const Crop> crops, PixelBuffer& frame);

}  // namespace plunge::live
