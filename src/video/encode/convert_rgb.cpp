#include <bit>
#include <cmath>
#include <limits>
#include <vector>

#include "video/encode/conversions.h"

namespace plunge {
namespace {

// Finds the nearest sRGB code with no rounding error and no pow(). A float's leading bits pick a bucket that is
// narrower than any code; one comparison settles which side of a code's boundary the value lies on.
class Quantiser {
 public:
  explicit Quantiser(int bits) : least_(std::ldexp(1.0F, -bits - 5)), shift_(24 - bits) {
    const int largest = (1 << bits) - 1;
    for (int code = 0; code < largest; ++code) ends_.push_back(least_float_from((code + 0.5) / largest));
    ends_.push_back(std::numeric_limits<float>::infinity());
    uint16_t code = 0;
    for (uint32_t bucket = 0; bucket <= bucket_of(1); ++bucket) {
      const auto start = std::bit_cast<float>(std::bit_cast<uint32_t>(least_) + (bucket << shift_));
      while (start >= ends_[code]) ++code;
      first_codes_.push_back(code);
    }
  }

  unsigned operator()(float linear) const {
    linear = std::min(std::max(least_, linear), 1.0F);  // Not a number is black.
    const unsigned code = first_codes_[bucket_of(linear)];
    return code + static_cast<unsigned>(linear >= ends_[code]);
  }

 private:
  static float least_float_from(double srgb) {
    const double linear = srgb > 0.04045 ? std::pow((srgb + 0.055) / 1.055, 2.4) : srgb / 12.92;
    const auto nearest = static_cast<float>(linear);
    return nearest < linear ? std::nextafter(nearest, 2.0F) : nearest;
  }
  uint32_t bucket_of(float linear) const {
    return (std::bit_cast<uint32_t>(linear) - std::bit_cast<uint32_t>(least_)) >> shift_;
  }

  float least_;  // Still code 0.
  int shift_;
  std::vector<float> ends_;  // Where each code gives way to the next.
  std::vector<uint16_t> first_codes_;
};

template <int kBits>
void convert_row(const Pixel* pixels, int width, uint8_t* out) {
  static const Quantiser kQuantiser(kBits);
  for (const Pixel* pixel = pixels; pixel != pixels + width; ++pixel) {
    for (const unsigned code : {kQuantiser(pixel->r), kQuantiser(pixel->g), kQuantiser(pixel->b)}) {
      if constexpr (kBits == 16) *out++ = code >> 8;
      *out++ = code & 0xff;
    }
  }
}

}  // namespace

void convert_rgb_row(const Pixel* pixels, int width, int bits, uint8_t* out) {
  return bits == 16 ? convert_row<16>(pixels, width, out) : convert_row<8>(pixels, width, out);
}

}  // namespace plunge
