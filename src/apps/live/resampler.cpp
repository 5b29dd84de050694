#include "apps/live/resampler.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "apps/live/resampler.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace plunge::live::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kTaps = 4, kMostLanes = 16;
using Floats = hn::CappedTag<float, kMostLanes>;
using Integers = hn::RebindToSigned<Floats>;

// For each output along one axis: the first of four source samples, and their weights.
struct Taps {
  std::vector<int32_t> first;
  std::array<std::vector<float>, kTaps> weights;

  Taps(size_t outputs, size_t sources, double center, double scale) : first(outputs + kMostLanes) {
    for (std::vector<float>& weight : weights) weight.resize(first.size());
    const auto last = static_cast<double>(sources - 1);
    const double start = last / 2 + center - scale * static_cast<double>(outputs - 1) / 2;
    for (size_t i = 0; i < outputs; ++i) {
      const double position = std::clamp(start + scale * static_cast<double>(i), 1.0, last - 1);
      first[i] = static_cast<int32_t>(std::min(position, last - 2)) - 1;
      const auto t = static_cast<float>(position - first[i] - 1), u = 1 - t;
      weights[0][i] = -t * u * u / 2;
      weights[1][i] = 1 + t * t * (1.5F * t - 2.5F);
      weights[2][i] = 1 + u * u * (1.5F * u - 2.5F);
      weights[3][i] = -u * t * t / 2;
    }
  }
};

// One plane of a crop. It filters source rows across as they are needed, and keeps the last four.
class CropRows {
 public:
  CropRows(const Crop& crop, const PixelBuffer& frame, int plane)
      : source_(crop.source->planes()[plane]),
        samples_(crop.source->bytes().data() + source_.offset),
        width_(frame.planes()[plane].row_bytes),
        across_(width_, source_.row_bytes, crop.center.x / (plane == 0 ? 1 : 2), crop.scale),
        down_(frame.planes()[plane].rows, source_.rows, crop.center.y / (plane == 0 ? 1 : 2), crop.scale),
        weight_(static_cast<float>(crop.weight)) {
    for (std::vector<float>& row : rows_) row.resize(across_.first.size());
  }

  // For rows in rising order.
  void add_row(size_t y, float* sums) {
    const auto first = static_cast<size_t>(down_.first[y]);
    for (next_ = std::max(next_, first); next_ < first + kTaps; ++next_) filter_across(next_);
    const Floats floats;
    const auto row = [&](size_t tap) { return rows_[(first + tap) % kTaps].data(); };
    const float *a = row(0), *b = row(1), *c = row(2), *d = row(3);
    const auto wa = hn::Set(floats, weight_ * down_.weights[0][y]), wb = hn::Set(floats, weight_ * down_.weights[1][y]),
               wc = hn::Set(floats, weight_ * down_.weights[2][y]), wd = hn::Set(floats, weight_ * down_.weights[3][y]);
    for (size_t x = 0, width = width_; x < width; x += hn::Lanes(floats)) {
      auto sum = hn::MulAdd(wa, hn::LoadU(floats, a + x), hn::LoadU(floats, sums + x));
      sum = hn::MulAdd(wb, hn::LoadU(floats, b + x), sum);
      sum = hn::MulAdd(wc, hn::LoadU(floats, c + x), sum);
      hn::StoreU(hn::MulAdd(wd, hn::LoadU(floats, d + x), sum), floats, sums + x);
    }
  }

 private:
  // One gathered word holds all four taps, the first in its low byte.
  void filter_across(size_t y) {
    const Floats floats;
    const Integers integers;
    const auto* source = reinterpret_cast<const int32_t*>(samples_ + y * source_.row_bytes);
    const int32_t* first = across_.first.data();
    const float *a = across_.weights[0].data(), *b = across_.weights[1].data(), *c = across_.weights[2].data(),
                *d = across_.weights[3].data();
    float* out = rows_[y % kTaps].data();
    const auto byte = hn::Set(integers, 255);
    for (size_t x = 0, width = width_; x < width; x += hn::Lanes(floats)) {
      const auto word = hn::GatherOffset(integers, source, hn::LoadU(integers, first + x));
      auto sum = hn::Mul(hn::LoadU(floats, a + x), hn::ConvertTo(floats, hn::And(word, byte)));
      sum = hn::MulAdd(hn::LoadU(floats, b + x), hn::ConvertTo(floats, hn::And(hn::ShiftRight<8>(word), byte)), sum);
      sum = hn::MulAdd(hn::LoadU(floats, c + x), hn::ConvertTo(floats, hn::And(hn::ShiftRight<16>(word), byte)), sum);
      sum = hn::MulAdd(hn::LoadU(floats, d + x), hn::ConvertTo(floats, hn::And(hn::ShiftRight<24>(word), byte)), sum);
      hn::StoreU(sum, floats, out + x);
    }
  }

  PixelBuffer::Plane source_;
  const char* samples_;
  size_t width_;
  Taps across_, down_;
  float weight_;
  std::array<std::vector<float>, kTaps> rows_;
  size_t next_ = 0;  // The first source row that has not been filtered.
};

void blend_plane(std::span<const Crop> crops, int plane, PixelBuffer& frame) {
  const Floats floats;
  const hn::Rebind<uint8_t, Floats> bytes;
  const size_t width = frame.planes()[plane].row_bytes;
  std::vector<CropRows> layers;
  for (const Crop& crop : crops) layers.emplace_back(crop, frame, plane);
  std::vector<float> sums(width + kMostLanes);
  std::vector<uint8_t> codes(sums.size());
  for (size_t y = 0; y < frame.planes()[plane].rows; ++y) {
    for (CropRows& layer : layers) layer.add_row(y, sums.data());
    float* sum = sums.data();
    uint8_t* code = codes.data();
    for (size_t x = 0; x < width; x += hn::Lanes(floats)) {
      hn::StoreU(hn::DemoteTo(bytes, hn::NearestInt(hn::LoadU(floats, sum + x))), bytes, code + x);
      hn::StoreU(hn::Zero(floats), floats, sum + x);
    }
    std::copy_n(code, width, frame.row(plane, static_cast<int64_t>(y)));
  }
}

}  // namespace
}  // namespace plunge::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge::live {

HWY_EXPORT(blend_plane);

void blend_crops(std::span<const Crop> crops, PixelBuffer& frame) {
  for (int plane = 0; plane < 3; ++plane) HWY_DYNAMIC_DISPATCH(blend_plane)(crops, plane, frame);
}

}  // namespace plunge::live
#endif
