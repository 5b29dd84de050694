#include "apps/live/resampler.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "support/vector_targets.h"

namespace plunge::live {
namespace {

// A smooth wave over luma pixels from the centre, which differs from plane to plane.
double wave(int plane, Vec2<SourceSpace> at) { return 128 + 90 * std::sin(at.x / 7 + plane) * std::cos(at.y / 9 - 1); }

template <class Visit>
void for_each_sample(PixelBuffer& buffer, const Visit& visit) {
  for (int plane = 0; plane < 3; ++plane) {
    const int step = plane == 0 ? 1 : 2;
    const auto [width, height] = buffer.size();
    for (int y = 0; y < height / step; ++y)
      for (int x = 0; x < width / step; ++x)
        visit(plane, Vec2<SourceSpace>{(x + 0.5) * step - width / 2.0, (y + 0.5) * step - height / 2.0},
              buffer.row(plane, y)[x]);
  }
}

TEST(Resampler, BlendsCropsOfAWaveAsItsFormulaSays) {
  PixelBuffer source, frame;
  source.resize({90, 62}, PixelLayout::kYuv420);
  for_each_sample(source, [](int plane, auto at, uint8_t& code) { code = std::lround(wave(plane, at)); });
  std::mt19937 random(1);
  const auto between = [&](double least, double most) { return std::uniform_real_distribution(least, most)(random); };
  for_each_vector_target([&](bool /*fused*/) {
    for (const Size size : {Size{54, 30}, Size{16, 18}, Size{2, 2}}) {
      const double weight = between(0, 1);
      const Crop crops[] = {{&source, {between(-4, 4), between(-4, 4)}, between(0.8, 1.3), weight},
                            {&source, {between(-9, 9), between(-9, 9)}, between(0.1, 1), 1 - weight}};
      frame.resize(size, PixelLayout::kYuv420);
      blend_crops(crops, frame);
      for_each_sample(frame, [&](int plane, auto at, uint8_t& code) {
        double wanted = 0;
        for (const Crop& crop : crops) wanted += crop.weight * wave(plane, crop.center + at * crop.scale);
        ASSERT_NEAR(code, wanted, 1.2);
      });
    }
  });
}

TEST(Resampler, HoldsTheEdgeForACropThatRunsPastIt) {
  PixelBuffer source, frame;
  source.resize({8, 8}, PixelLayout::kYuv420);
  for_each_sample(source, [](int, auto at, uint8_t& code) { code = at.x < 0 ? 0 : 255; });
  frame.resize({32, 32}, PixelLayout::kYuv420);
  const Crop crop{&source, {}, 3, 1};
  blend_crops({&crop, 1}, frame);
  for_each_sample(frame, [](int, auto at, uint8_t& code) { ASSERT_EQ(code, at.x < 0 ? 0 : 255); });
}

}  // namespace
}  // namespace plunge::live
