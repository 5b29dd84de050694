// Linear light to YUV and planar RGB. libswscale has no sRGB curve, and takes as long over the matrix alone as this
// does over both, so it serves the tests as their oracle instead. No multiply-add is fused: every target gives equal
// bits.

#include <algorithm>
#include <array>
#include <cstring>

#include "video/encode/conversions.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "video/encode/convert_planar.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kMostLanes = 16;
constexpr int kChunk = 256;  // Pixels of a row handled at once, so that their channels stay in the first-level cache.
using Floats = hn::CappedTag<float, kMostLanes>;
using Vector = hn::Vec<Floats>;

// A chunk's sRGB values. Lanes past the chunk's end hold stale numbers, which are worked on but never stored.
struct alignas(64) Channels {
  std::array<std::array<float, kChunk>, 3> of{};
};

// One plane's code value is offset + weights . (r, g, b).
struct Mix {
  std::array<float, 3> weights;
  float offset;
};

constexpr float kRed = 0.2126F, kBlue = 0.0722F, kGreen = 1 - kRed - kBlue;  // BT.709's luma.

// Y, Cb and Cr, where one step of 8-bit video is `unit` codes.
constexpr std::array<Mix, 3> yuv_mixes(float unit) {
  const float y = 219 * unit, cb = 112 * unit / (1 - kBlue), cr = 112 * unit / (1 - kRed);
  return {{{{y * kRed, y * kGreen, y * kBlue}, 16 * unit},
           {{-cb * kRed, -cb * kGreen, cb * (1 - kBlue)}, 128 * unit},
           {{cr * (1 - kRed), -cr * kGreen, -cr * kBlue}, 128 * unit}}};
}
constexpr std::array<Mix, 3> kGbrMixes = {{{{0, 1023, 0}, 0}, {{0, 0, 1023}, 0}, {{1023, 0, 0}, 0}}};

// What is added before truncating: eight rows of dither, and one that rounds to the nearest.
using Thresholds = std::array<float, 2 * kMostLanes>;
constexpr int kRounding = 8;
constexpr auto kThresholds = [] {
  std::array<Thresholds, kRounding + 1> rows{};
  for (int y = 0; y <= kRounding; ++y)
    for (int x = 0; x < 2 * kMostLanes; ++x) rows[y][x] = y == kRounding ? 0.5F : dither_threshold(x, y);
  return rows;
}();

// The sRGB curve, within 1e-5: x^(1/2.4) is nearly a polynomial in the fourth root of x (a Chebyshev interpolant).
HWY_INLINE Vector to_srgb(Vector x) {
  const Floats d;
  x = hn::Min(hn::IfThenElseZero(hn::Gt(x, hn::Zero(d)), x), hn::Set(d, 1));  // Not a number is black.
  const Vector t = hn::Sqrt(hn::Sqrt(x)), t2 = hn::Mul(t, t);
  const Vector low = hn::Add(hn::Set(d, -0.0616297056F), hn::Mul(t, hn::Set(d, 0.164974F)));
  const Vector middle = hn::Add(hn::Set(d, 1.244214F), hn::Mul(t, hn::Set(d, -0.557555649F)));
  const Vector high = hn::Add(hn::Set(d, 0.272752244F), hn::Mul(t, hn::Set(d, -0.0627589915F)));
  const Vector curve = hn::Add(low, hn::Mul(t2, hn::Add(middle, hn::Mul(t2, high))));
  return hn::IfThenElse(hn::Gt(x, hn::Set(d, 0.0031308F)), curve, hn::Mul(x, hn::Set(d, 12.92F)));
}

void load_srgb(const Picture& picture, int64_t y, int first, int count, Channels& out) {
  const Pixel* pixels = picture.row(y) + first;
  const int ahead = picture.size().width - first;
  const Floats d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  std::array<Pixel, kMostLanes> tail;
  for (int x = 0; x < count; x += lanes) {
    const Pixel* from = pixels + x;
    if (count - x < lanes) from = std::copy_n(from, count - x, tail.data()) - (count - x);
    // The processor's own prefetching loses track of two rows that are read by turns.
    for (int line = 0; line < lanes; line += 4) __builtin_prefetch(pixels + std::min(x + line + kChunk, ahead));
    Vector r, g, b, padding;
    hn::LoadInterleaved4(d, reinterpret_cast<const float*>(from), r, g, b, padding);
    hn::Store(to_srgb(r), d, &out.of[0][x]);
    hn::Store(to_srgb(g), d, &out.of[1][x]);
    hn::Store(to_srgb(b), d, &out.of[2][x]);
  }
}

// The means of `count` squares of four pixels.
void halve(const Channels& upper, const Channels& lower, int count, Channels& out) {
  const Floats d;
  for (int channel = 0; channel < 3; ++channel) {
    for (int x = 0; x < count; x += static_cast<int>(hn::Lanes(d))) {
      Vector a, b, c, e;
      hn::LoadInterleaved2(d, &upper.of[channel][2 * x], a, b);
      hn::LoadInterleaved2(d, &lower.of[channel][2 * x], c, e);
      hn::Store(hn::Mul(hn::Add(hn::Add(a, b), hn::Add(c, e)), hn::Set(d, 0.25F)), d, &out.of[channel][x]);
    }
  }
}

template <class Sample>
void store_plane(const Channels& in, int count, const Mix& mix, const Thresholds& thresholds, uint8_t* out) {
  const Floats d;
  const hn::Rebind<int32_t, Floats> whole;
  const hn::Rebind<Sample, Floats> samples;
  const Vector r = hn::Set(d, mix.weights[0]), g = hn::Set(d, mix.weights[1]), b = hn::Set(d, mix.weights[2]);
  const Vector offset = hn::Set(d, mix.offset);
  std::array<Sample, kChunk> codes;
  for (int x = 0; x < count; x += static_cast<int>(hn::Lanes(d))) {
    const Vector red_green = hn::Add(hn::Mul(r, hn::Load(d, &in.of[0][x])), hn::Mul(g, hn::Load(d, &in.of[1][x])));
    const Vector rest = hn::Add(hn::Mul(b, hn::Load(d, &in.of[2][x])), hn::LoadU(d, &thresholds[x % 8]));
    const Vector code = hn::Add(hn::Add(red_green, rest), offset);
    hn::StoreU(hn::DemoteTo(samples, hn::ConvertTo(whole, code)), samples, &codes[x]);
  }
  std::memcpy(out, codes.data(), count * sizeof(Sample));
}

// `kDown` rows share one row of chroma.
template <class Sample, int kDown>
void convert_yuv(const Picture& picture, Range rows, PixelBuffer& buffer) {
  constexpr std::array<Mix, 3> kMixes = yuv_mixes(sizeof(Sample) == 1 ? 1 : 4);
  std::array<Channels, kDown> full;
  Channels half;
  for (int64_t y = rows.first; y < rows.end; y += kDown) {
    for (int x = 0; x < picture.size().width; x += kChunk) {
      const int count = std::min(kChunk, picture.size().width - x);
      const size_t offset = x * sizeof(Sample);
      for (int i = 0; i < kDown; ++i) {
        load_srgb(picture, y + i, x, count, full[i]);
        store_plane<Sample>(full[i], count, kMixes[0], kThresholds[(y + i) % 8], buffer.row(0, y + i) + offset);
      }
      halve(full.front(), full.back(), count / 2, half);
      for (const int plane : {1, 2}) {
        store_plane<Sample>(half, count / 2, kMixes[plane], kThresholds[(y / kDown + 3 * plane) % 8],
                            buffer.row(plane, y / kDown) + offset / 2);
      }
    }
  }
}

// Undithered: it goes to a lossless codec, which would have to keep the pattern.
void convert_gbr(const Picture& picture, Range rows, PixelBuffer& buffer) {
  Channels full;
  for (int64_t y = rows.first; y < rows.end; ++y) {
    for (int x = 0; x < picture.size().width; x += kChunk) {
      const int count = std::min(kChunk, picture.size().width - x);
      load_srgb(picture, y, x, count, full);
      for (int plane = 0; plane < 3; ++plane)
        store_plane<uint16_t>(full, count, kGbrMixes[plane], kThresholds[kRounding], buffer.row(plane, y) + 2 * x);
    }
  }
}

void convert_planar_rows(const Picture& picture, Range rows, PixelBuffer& buffer) {
  switch (buffer.layout()) {
    case PixelLayout::kYuv420:
      return convert_yuv<uint8_t, 2>(picture, rows, buffer);
    case PixelLayout::kYuv420Deep:
      return convert_yuv<uint16_t, 2>(picture, rows, buffer);
    case PixelLayout::kYuv422Deep:
      return convert_yuv<uint16_t, 1>(picture, rows, buffer);
    default:
      return convert_gbr(picture, rows, buffer);
  }
}

}  // namespace
}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(convert_planar_rows);

void convert_planar(const Picture& picture, Range rows, PixelBuffer& buffer) {
  HWY_DYNAMIC_DISPATCH(convert_planar_rows)(picture, rows, buffer);
}

}  // namespace plunge
#endif
