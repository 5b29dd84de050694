#include "picture/grade/grading.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "support/vector_targets.h"

namespace plunge {
namespace {

Picture filled(Size size, Pixel colour) {
  Picture picture(size);
  std::fill_n(picture.row(0), size.area(), colour);
  return picture;
}

Picture noise(Size size) {
  std::mt19937 random(1);
  std::uniform_real_distribution<float> level(0, 1);
  Picture picture(size);
  std::generate_n(picture.row(0), size.area(), [&] { return Pixel{level(random), level(random), level(random)}; });
  return picture;
}

Picture graded(Picture picture, const Grade& grade) {
  apply_grade(grade, picture);
  return picture;
}

Pixel graded(Pixel colour, const Grade& grade) { return *graded(filled({1, 1}, colour), grade).row(0); }

double luminance(const Pixel& pixel) { return 0.2126 * pixel.r + 0.7152 * pixel.g + 0.0722 * pixel.b; }

float farthest(const Picture& a, const Picture& b) {
  float most = 0;
  for (int64_t i = 0; i < a.size().area(); ++i) {
    const Pixel p = a.row(0)[i], q = b.row(0)[i];
    most = std::max({most, std::abs(p.r - q.r), std::abs(p.g - q.g), std::abs(p.b - q.b)});
  }
  return most;
}

constexpr Grade kEverything{.exposure = 1, .contrast = 1.3, .saturation = 1.5, .hue = 40, .glow = 1, .vignette = 0.5};

TEST(Grade, DoesNothingAtItsDefaultsAndNextToNothingBesideThem) {
  const Picture picture = noise({37, 21});
  EXPECT_EQ(graded(picture, {}), picture);
  for (double Grade::*value :
       {&Grade::exposure, &Grade::contrast, &Grade::saturation, &Grade::hue, &Grade::glow, &Grade::vignette}) {
    Grade grade;
    grade.*value += 1e-4;
    EXPECT_LT(farthest(graded(picture, grade), picture), 1e-3);
  }
}

TEST(Grade, FollowsItsFormulasBelowTheKneeOnEveryTarget) {
  for_each_vector_target([](bool /*fused*/) {
    EXPECT_NEAR(graded({0.9F, 0.5F, 0.1F}, {.exposure = -1}).r, 0.45, 1e-6);
    EXPECT_NEAR(graded({0.1F, 0.05F, 0}, {.exposure = 2}).g, 0.2, 1e-6);
    EXPECT_NEAR(graded({0.09F, 0.09F, 0.09F}, {.contrast = 2}).g, 0.045, 1e-6);
    EXPECT_NEAR(graded({0.72F, 0.72F, 0.72F}, {.contrast = 0.5}).g, 0.36, 1e-6);
    EXPECT_NEAR(graded({1, 0, 0}, {.saturation = 0}).b, 0.2126, 1e-6);
    const Pixel green = graded({1, 0, 0}, {.hue = 120});
    EXPECT_NEAR(green.g, 0.2126 / 0.7152, 1e-5);
    EXPECT_NEAR(std::abs(green.r) + std::abs(green.b), 0, 1e-5);
    const Picture dim = graded(filled({401, 201}, {0.4F, 0.4F, 0.4F}), {.vignette = 0.75});
    EXPECT_NEAR(dim.row(100)[200].r, 0.4, 1e-6);
    EXPECT_NEAR(dim.row(200)[400].r, 0.1, 0.002);
  });
}

TEST(Grade, HueAndSaturationKeepLuminanceAndGreys) {
  const Picture dark = graded(noise({50, 20}), {.exposure = -5}), turned = graded(dark, {.saturation = 3, .hue = -77});
  for (int i = 0; i < 1000; ++i) ASSERT_NEAR(luminance(turned.row(0)[i]), luminance(dark.row(0)[i]), 1e-6);
  EXPECT_NEAR(graded({1, 1, 1}, {.saturation = 3, .hue = -77}).b, 1, 1e-5);
}

TEST(Grade, HighlightsRiseToWhiteWithoutClippingAndKeepTheirHue) {
  for (const double stops : {0.1, 1.0, 5.0}) {
    float before = 0;
    for (int step = 1; step <= 50; ++step) {
      const float level = static_cast<float>(step) / 50;
      const Pixel out = graded({level, level / 2, level / 10}, {.exposure = stops});
      EXPECT_GT(out.r, before);
      EXPECT_GE(out.r, level - 1e-6);
      EXPECT_NEAR(out.g / out.r, 0.5, 1e-6);
      EXPECT_NEAR(out.b / out.r, 0.1, 1e-6);
      before = out.r;
    }
    EXPECT_NEAR(before, 1, 1e-6);
  }
}

TEST(Grade, StaysInRangeAtItsLimits) {
  Picture picture = noise({33, 9});
  picture.row(0)[0] = {}, picture.row(0)[1] = {-0.1F, 0, 0};
  for (const Grade& grade : {kEverything, Grade{16, 4, 8, 1e9, 8, 1}, Grade{-16, 0, 0, 180, 8, 1}, Grade{16, 0, 8}}) {
    const Picture out = graded(picture, grade);
    for (int i = 0; i < 33 * 9; ++i)
      for (const float value : {out.row(0)[i].r, out.row(0)[i].g, out.row(0)[i].b})
        ASSERT_TRUE(value > -1e-4 && value < 1.0001) << value;
  }
}

TEST(Grade, BandsGiveTheWholePicture) {
  const Picture picture = noise({45, 30}), whole = graded(picture, kEverything);
  Picture band({45, 7});
  std::copy_n(picture.row(11), 45 * 7, band.row(0));
  const Halo halo(picture);
  apply_grade(kEverything, &halo, 11, 30, band);
  EXPECT_TRUE(std::equal(band.row(0), band.row(7), whole.row(11)));
}

TEST(Halo, HoldsTheLightOfALampAndIsAlikeAtEverySize) {
  const auto halo_of_lamp = [](int scale) {
    Picture picture = filled({32 * scale, 18 * scale}, {}), halo({64, 36});
    for (int y = 8 * scale; y < 10 * scale; ++y) std::fill_n(picture.row(y) + 15 * scale, 2 * scale, Pixel{1, 0, 0});
    const Halo found(picture);
    for (int y = 0; y < 36; ++y) Halo::Rows(found, {64, 36}).read(y, halo.row(y));
    return halo;
  };
  const Picture small = halo_of_lamp(5);
  double sum = 0;
  for (int i = 0; i < 64 * 36; ++i) sum += small.row(0)[i].r;
  EXPECT_NEAR(sum, 16, 0.3);
  EXPECT_GT(small.row(18)[40].r, 0.002);
  for (const int scale : {12, 25, 41}) EXPECT_LT(farthest(halo_of_lamp(scale), small), 0.01) << scale;
}

TEST(Halo, OfAnEvenPictureIsEvenUpToItsEdges) {
  EXPECT_LT(farthest(graded(filled({331, 200}, {0.2F, 0.1F, 0}), {.glow = 1}), filled({331, 200}, {0.4F, 0.2F, 0})),
            1e-5);
}

}  // namespace
}  // namespace plunge
