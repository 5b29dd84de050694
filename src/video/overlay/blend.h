#pragma once

#include <algorithm>
#include <cmath>

#include "scene/colour/picture.h"

// Laying flat things over a picture. Square roots stand in for sRGB values, in which image editors blend, and in which
// a fade looks even.
namespace plunge {

// In pixels, from the picture's top left.
struct PixelBox {
  double left = 0, top = 0, width = 0, height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
  PixelBox grown(double by) const { return {left - by, top - by, width + 2 * by, height + 2 * by}; }
};

// (share sqrt(over) + (1 - share) sqrt(under))^2, multiplied out so that its ends are exact.
inline Pixel blended(const Pixel& under, const Pixel& over, float share) {
  const auto mixed = [share, rest = 1 - share](float below, float above) {
    return rest * rest * below + 2 * rest * share * std::sqrt(std::max(below * above, 0.0F)) + share * share * above;
  };
  return {mixed(under.r, over.r), mixed(under.g, over.g), mixed(under.b, over.b)};
}

// Both round the box to whole pixels, and clip it to the picture.
void fill_box(Picture& picture, const PixelBox& box, const Pixel& colour, double opacity);
// The image is of the box's size, and its colours are multiplied by its alpha.
void lay_image(Picture& picture, const PixelBox& box, const Picture& image, double opacity);

}  // namespace plunge
