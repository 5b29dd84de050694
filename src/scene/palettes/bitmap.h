#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/digest.h"
#include "core/base/size.h"

namespace plunge {

inline constexpr size_t kLargestImageFile = size_t{64} << 20;
inline constexpr int kLargestImageSide = 8192;

// sRGB values and opacity, as stored, and Exif's number for the way to turn them upright.
struct Bitmap {
  using Rgba = std::array<uint8_t, 4>;
  Size stored{};
  std::vector<Rgba> pixels{};
  int orientation = 1;
  Digest digest{};  // Of the file.

  // These two are of the upright picture.
  Size size() const { return orientation > 4 ? Size{stored.height, stored.width} : stored; }
  const Rgba& at(int x, int y) const {
    if (orientation > 4) std::swap(x, y);
    const int mirrors = (orientation - 1) % 4;  // Of the upright picture: none, x, both or y.
    const bool across = mirrors == 1 || mirrors == 2, down = mirrors >= 2;
    if (orientation > 4 ? down : across) x = stored.width - 1 - x;
    if (orientation > 4 ? across : down) y = stored.height - 1 - y;
    return pixels[static_cast<size_t>(y) * stored.width + x];
  }
};

// Reads a PNG or a JPEG, whichever the bytes hold. A flaw that costs no pixel is passed over. Throws InputError,
// starting with `name`.
Bitmap decode_image(std::string_view bytes, const std::string& name);

}  // namespace plunge
