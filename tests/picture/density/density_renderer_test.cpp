#include "picture/density/density_renderer.h"

#include <gtest/gtest.h>

#include "scene/model/load.h"

namespace plunge {
namespace {

constexpr Size kSize{48, 32};
// A small meter, and strips of 16 rows.
constexpr DensityScale kSmall{.strip_pixels = 48 * 16, .meter_pixels = 1500, .meter_work = 2e7};

Plan plan_of(const std::string& yaml) { return {parse_scene("video: {size: 48x32}\n" + yaml, "test.yaml", "."), {}}; }

Picture drawn(const Plan& plan, int samples = 1, const DensityScale& scale = kSmall) {
  Picture picture;
  DensityRenderer(plan, {}, scale).draw(0, samples, {0, kSize.height}, picture, {});
  return picture;
}

// Roughly in sRGB values.
double mean_of(const Picture& picture, Range rows, Range columns = {0, kSize.width}) {
  double sum = 0;
  for (int64_t y = rows.first; y < rows.end; ++y)
    for (int64_t x = columns.first; x < columns.end; ++x) sum += std::sqrt(picture.row(y)[x].g);
  return sum / static_cast<double>(rows.size() * columns.size());
}

TEST(DensityRenderer, StripsJoinWithoutASeamHoweverRowsAreAskedFor) {
  const Plan plan =
      plan_of("fractal: {type: nebulabrot, family: celtic}\nkeyframes: [{time: 0, center: [-0.5, 0.3], radius: 1}]");
  EXPECT_EQ(plan.scene().formula.family.name, "celtic");
  constexpr int kSamples = 8;  // With fewer, a single orbit can brighten so small a strip.
  DensityScale one_strip = kSmall;
  one_strip.strip_pixels = kSize.area();
  const Picture strips = drawn(plan, kSamples), whole = drawn(plan, kSamples, one_strip);
  for (int y = 0; y < kSize.height; ++y)
    EXPECT_NEAR(mean_of(strips, {y, y + 1}), mean_of(whole, {y, y + 1}), 0.015) << y;
  DensityRenderer renderer(plan, {}, kSmall);
  for (const Range rows : {Range{20, 32}, Range{3, 20}}) {
    Picture band;
    renderer.draw(0, kSamples, rows, band, {});
    EXPECT_TRUE(std::equal(strips.row(rows.first), strips.row(rows.end), band.row(0)));
  }
}

// The view holds the set in one quarter, which shows how it is turned and flipped.
TEST(DensityRenderer, FollowsTheCamera) {
  const auto bright_quarter = [](const std::string& flip, const std::string& rotation) {
    const Picture picture = drawn(
        plan_of("fractal: anti_buddhabrot\nflip: " + flip +
                "\nkeyframes: [{time: 0, center: [1.5, 1.5], radius: 3, dwell: 30, rotation: " + rotation + "}]"));
    std::array<double, 4> means{};
    for (int i = 0; i < 4; ++i)
      means[i] = mean_of(picture, {i / 2 * 16, i / 2 * 16 + 16}, {i % 2 * 24, i % 2 * 24 + 24});
    return std::ranges::max_element(means) - means.begin();
  };
  EXPECT_EQ(bright_quarter("false", "0"), 2);   // Bottom left.
  EXPECT_EQ(bright_quarter("true", "0"), 0);    // Top left.
  EXPECT_EQ(bright_quarter("false", "90"), 0);  // (-1 - i) / i = -1 + i.
}

TEST(DensityRenderer, ExposureIsAutomaticSteadyAndAdjustable) {
  const std::string keyframes =
      "keyframes: [{time: 0, center: [-1.15, 0], radius: 1, dwell: 200}, {time: 4, radius: 0.1}]";
  const Plan plan = plan_of("fractal: buddhabrot\n" + keyframes);
  DensityRenderer renderer(plan, {}, kSmall);
  std::vector<double> means;
  for (int frame = 116; frame < 125; ++frame) {  // Across a knot.
    Picture picture;
    renderer.draw(frame / 60.0, 2, {0, kSize.height}, picture, {});
    means.push_back(mean_of(picture, {0, kSize.height}));
  }
  EXPECT_TRUE(means[0] > 0.05 && means[0] < 0.4) << means[0];
  for (size_t i = 1; i + 1 < means.size(); ++i) EXPECT_NEAR(means[i], (means[i - 1] + means[i + 1]) / 2, 1.0 / 255);

  const Plan darker = plan_of("fractal: {type: buddhabrot, exposure: -2}\n" + keyframes);
  EXPECT_LT(mean_of(drawn(darker), {0, kSize.height}), 0.7 * mean_of(drawn(plan), {0, kSize.height}));
  EXPECT_NE(DensityRenderer(darker).digest(0, 1), DensityRenderer(plan).digest(0, 1));
}

}  // namespace
}  // namespace plunge
