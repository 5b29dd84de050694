#include "video/overlay/blend.h"

namespace plunge {
namespace {

// Calls change(pixel, x, y), with x and y counted from the box's corner.
template <class Change>
void change_box(Picture& picture, const PixelBox& box, const Change& change) {
  const int64_t left = std::llround(box.left), top = std::llround(box.top);
  const int64_t right = std::min<int64_t>(left + std::llround(box.width), picture.size().width);
  const int64_t bottom = std::min<int64_t>(top + std::llround(box.height), picture.size().height);
  for (int64_t y = std::max<int64_t>(top, 0); y < bottom; ++y)
    for (int64_t x = std::max<int64_t>(left, 0); x < right; ++x) change(picture.row(y)[x], x - left, y - top);
}

}  // namespace

void fill_box(Picture& picture, const PixelBox& box, const Pixel& colour, double opacity) {
  change_box(picture, box, [&](Pixel& pixel, int64_t /*x*/, int64_t /*y*/) {
    pixel = blended(pixel, colour, static_cast<float>(opacity));
  });
}

void lay_image(Picture& picture, const PixelBox& box, const Picture& image, double opacity) {
  change_box(picture, box, [&](Pixel& pixel, int64_t x, int64_t y) {
    if (const auto& [r, g, b, alpha] = image.row(y)[x]; alpha > 0)
      pixel = blended(pixel, {r / alpha, g / alpha, b / alpha}, alpha * static_cast<float>(opacity));
  });
}

}  // namespace plunge
