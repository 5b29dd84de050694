#include "picture/tiles/spread.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/tiles/spread.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

// Of the largest drop to a neighbour, the mean drop, and the mean rise (as a mean of roots, which one spike cannot
// rule). They were fitted by least squares against 144 samples a pixel, on eight views and palettes.
constexpr float kLargestDropWeight = 0.41F, kMeanDropWeight = 1.15F, kMeanRiseWeight = 0.16F;

}  // namespace

void find_spreads(const float* values, float cap, uint8_t* codes) {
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
        const float difference = own[x] - own[x + step], drop = (__builtin_fabsf(difference) + difference) / 2;
        largest_drops[x] = drop > largest_drops[x] ? drop : largest_drops[x];
        drops[x] += drop;
        root_rises[x] += __builtin_sqrtf(drop - difference);
      }
    }
#pragma omp simd
    for (int x = 0; x < kSide; ++x) {
      const float spread = kLargestDropWeight * largest_drops[x] + kMeanDropWeight / 8 * drops[x] +
                           kMeanRiseWeight / 64 * root_rises[x] * root_rises[x];
      // A float's exponent and first two bits, counted from 2^-24.
      const int32_t code = (__builtin_bit_cast(int32_t, spread) >> 21) - (127 - 24) * 4;
      codes[y * kSide + x] = static_cast<uint8_t>(code < 0 ? 0 : code > 255 ? 255 : code);
    }
  }
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(find_spreads);

void measure_spreads(const float* values, float cap, std::span<uint8_t, kTileSamples> codes) {
  HWY_DYNAMIC_DISPATCH(find_spreads)(values, cap, codes.data());
}

}  // namespace plunge
#endif
