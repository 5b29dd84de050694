#include "video/encode/pixel_buffer.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cstring>

#include "video/encode/pictures.h"

namespace plunge {
namespace {

constexpr std::array kPlanarLayouts = {PixelLayout::kYuv420, PixelLayout::kYuv420Deep, PixelLayout::kYuv422Deep,
                                       PixelLayout::kGbrDeep};

PixelBuffer converted(const Picture& picture, PixelLayout layout) {
  PixelBuffer buffer;
  convert(picture, layout, buffer);
  return buffer;
}

int code_at(PixelBuffer& buffer, int plane, int x, int y) {
  const uint8_t* row = buffer.row(plane, y);
  return buffer.layout() == PixelLayout::kYuv420 ? row[x] : row[2 * x] | row[2 * x + 1] << 8;
}

// ITU-R BT.709, in steps of 8-bit video.
std::array<double, 3> exact_yuv(const Pixel& pixel) {
  const double r = exact_srgb(pixel.r), g = exact_srgb(pixel.g), b = exact_srgb(pixel.b);
  const double y = 0.2126 * r + 0.7152 * g + 0.0722 * b;
  return {16 + 219 * y, 128 + 224 * (b - y) / 1.8556, 128 + 224 * (r - y) / 1.5748};
}

TEST(Convert, YuvIsWithinOneCodeOfTheStandard) {
  const Picture picture = noise({274, 38}, 1);  // Past one chunk and one task, and no multiple of a vector.
  for (const PixelLayout layout : {PixelLayout::kYuv420, PixelLayout::kYuv420Deep, PixelLayout::kYuv422Deep}) {
    PixelBuffer buffer = converted(picture, layout);
    const double unit = layout == PixelLayout::kYuv420 ? 1 : 4;
    for (int plane = 0; plane < 3; ++plane) {
      const int across = plane == 0 ? 1 : 2, down = layout == PixelLayout::kYuv422Deep ? 1 : across;
      for (int y = 0; y < 38; y += down) {
        for (int x = 0; x < 274; x += across) {
          double sum = 0;
          for (int i = 0; i < across * down; ++i) sum += exact_yuv(picture.row(y + i / across)[x + i % across])[plane];
          ASSERT_NEAR(code_at(buffer, plane, x / across, y / down), unit * sum / (across * down), 1.005);
        }
      }
    }
  }
}

TEST(Convert, DitherKeepsTheMeanAndLeavesBlackAndWhiteFlat) {
  for (const double grey : {0.0, 0.013, 0.3337, 0.75, 1.0}) {
    PixelBuffer buffer = converted(flat({16, 16}, {grey, grey, grey}), PixelLayout::kYuv420);
    double sum = 0;
    for (int i = 0; i < 64; ++i) sum += code_at(buffer, 0, i % 8, i / 8);
    EXPECT_NEAR(sum / 64, 16 + 219 * grey, 0.012);
    EXPECT_EQ(buffer.bytes().substr(256), std::string(128, '\x80'));
  }
}

TEST(Convert, EveryVectorUnitGivesTheSameBytes) {
  Picture picture = noise({274, 6}, 2);
  picture.row(1)[3] = {NAN, INFINITY, -INFINITY};
  for (const PixelLayout layout : kPlanarLayouts) {
    const PixelBuffer usual = converted(picture, layout);
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_TRUE(converted(picture, layout).bytes() == usual.bytes()) << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST(Convert, RgbIsTheNearestCode) {
  const Picture picture = noise({301, 40}, 3);
  PixelBuffer shallow = converted(picture, PixelLayout::kRgb), deep = converted(picture, PixelLayout::kRgbDeep);
  for (int y = 0; y < 40; ++y) {
    for (int x = 0; x < 301; ++x) {
      const double green = exact_srgb(picture.row(y)[x].g);
      ASSERT_EQ(shallow.row(0, y)[3 * x + 1], std::lround(255 * green));
      ASSERT_NEAR(deep.row(0, y)[6 * x + 2] << 8 | deep.row(0, y)[6 * x + 3], 65535 * green, 0.502);
    }
  }
}

TEST(Convert, APaletteHoldsAFewColoursExactly) {
  const auto colour_at = [](int x, int y) { return Srgb{x * 17 / 255.0, y * 17 / 255.0, 0.2}; };
  PixelBuffer buffer = converted(painted({16, 16}, colour_at), PixelLayout::kIndexed);
  for (unsigned i = 0; i < 256; ++i) {
    uint32_t entry = 0;
    std::memcpy(&entry, buffer.row(1, 0) + 4 * buffer.row(0, i / 16)[i % 16], 4);
    ASSERT_EQ(entry, 0xff000033 | (i % 16 * 17) << 16 | (i / 16 * 17) << 8);
  }
}

}  // namespace
}  // namespace plunge
