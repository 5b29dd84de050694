#include "tiles/spread.h"

#include <array>
#include <bit>

namespace plunge {
namespace {

// Of the largest drop to a neighbour, the mean drop, and the mean rise (as a mean of roots, which one spike cannot
// rule). They were fitted by least squares against 144 samples a pixel, on eight views and palettes.
constexpr float kLargestDropWeight = 0.41F, kMeanDropWeight = 1.15F, kMeanRiseWeight = 0.16F;

}  // namespace

void measure_spreads(const float* values, float cap, std::span<uint16_t, kTileSamples> codes) {
  // The rim mirrors the tile, which thus needs nothing of the tiles beside it.
  constexpr int kSide = kTileSide, kStride = kSide + 2;
  std::array<float, size_t{kStride} * kStride> padded;
  for (int y = -1; y <= kSide; ++y) {
    const float* from = values + (y < 0 ? 1 : y == kSide ? kSide - 2 : y) * kTileSide;
    float* to = &padded[(y + 1) * kStride + 1];
    for (int x = 0; x < kSide; ++x) to[x] = from[x] < cap ? from[x] : cap;
    to[-1] = to[1];
    to[kSide] = to[kSide - 2];
  }

  // Row by row and neighbour by neighbour, so that the compiler can use vectors.
  for (int y = 0; y < kSide; ++y) {
    const float* own = &padded[(y + 1) * kStride + 1];
    std::array<float, kSide> largest_drops{}, drops{}, root_rises{};
    for (const int step : {-kStride - 1, -kStride, -kStride + 1, -1, 1, kStride - 1, kStride, kStride + 1}) {
      for (int x = 0; x < kSide; ++x) {
        const float difference = own[x] - own[x + step], drop = (std::abs(difference) + difference) / 2;
        largest_drops[x] = drop > largest_drops[x] ? drop : largest_drops[x];
        drops[x] += drop;
        root_rises[x] += std::sqrt(drop - difference);
      }
    }
    for (int x = 0; x < kSide; ++x) {
      const float spread = kLargestDropWeight * largest_drops[x] + kMeanDropWeight / 8 * drops[x] +
                           kMeanRiseWeight / 64 * root_rises[x] * root_rises[x];
      codes[y * kSide + x] = static_cast<uint16_t>(std::bit_cast<uint32_t>(spread) >> 15);  // The exponent and 8 bits.
    }
  }
}

}  // namespace plunge
