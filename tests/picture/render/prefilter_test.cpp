#include <gtest/gtest.h>

#include "picture/render/panels.h"
#include "picture/render/test_film.h"
#include "support/memory_store.h"
#include "support/sanitized.h"

// NOLINTBEGIN(performance-inefficient-string-concatenation): scenes read best that way.
namespace plunge {
namespace {

const std::string kTiny = "video: {size: 64x36, fps: 24}\n";
const std::string kSpirals = R"(keyframes:
  - {time: 0, center: [-0.745263, -0.113042], radius: 2e-4, dwell: 1000, palette_size: 120, rotation: 0}
  - {time: 2, radius: 5e-5, rotation: )";

std::string sampled(int samples, bool prefilter) {
  return kTiny + "render: {samples: " + std::to_string(samples) +
         ", prefilter: " + (prefilter ? "true}\n" : "false}\n");
}

double mean_green(const Picture& picture) {
  double sum = 0;
  for (int y = 0; y < picture.size().height; ++y)
    for (int x = 0; x < picture.size().width; ++x) sum += picture.row(y)[x].g;
  return sum / static_cast<double>(picture.size().area());
}

TEST(Prefilter, IsNearerTheTruthAndTendsToIt) {
  const std::string ship =
      "fractal: burning_ship\nkeyframes: [{center: [-1.762, -0.028], radius: 0.03, dwell: 200, palette_size: 20}]";
  for (const std::string& view : {kSpirals + "0}", "lighting: true\n" + kSpirals + "0}", ship}) {
    SCOPED_TRACE(view);
    const Picture truth = TestFilm(sampled(kSanitized ? 100 : 256, false) + view).still(0);
    const auto error = [&](int samples, bool prefilter) {
      const Picture picture = TestFilm(sampled(samples, prefilter) + view).still(0);
      EXPECT_NEAR(mean_green(picture) / mean_green(truth), 1, 0.06) << samples << prefilter;
      return difference(picture, truth);
    };
    const double four = error(4, true);
    EXPECT_LT(four, 0.8 * error(4, false));
    EXPECT_LT(error(36, true), 0.6 * four);
  }
}

TEST(Prefilter, LeavesSmoothPlacesAlone) {
  const std::string far = "keyframes: [{center: [1, 1], radius: 0.1, dwell: 50, palette_size: 5}]";
  TestFilm even(sampled(16, false) + far), adaptive(sampled(16, true) + far);
  EXPECT_LT(difference(adaptive.still(0), even.still(0)), 1e-3);
  EXPECT_LT(adaptive.samplers.samples(), even.samplers.samples() / 4);
}

TEST(Prefilter, CrossFadedFramesShowTheirOwnView) {
  for (const std::string& zoom : {kSpirals + "0}", "flip: true\nlighting: true\n" + kSpirals + "20}"}) {
    SCOPED_TRACE(zoom);
    TestFilm film(sampled(4, true) + zoom), truth(sampled(36, true) + zoom);
    for (const int index : {11, 20}) {
      ASSERT_TRUE(frame_panels(film.plan, index, true)[0].exposures[0].cross_fade);
      const Picture wanted = truth.still(index / 24.0);
      EXPECT_LT(difference(film.frame(index), wanted), 0.5 * difference(film.frame(index + 1), wanted));
    }
  }
}

TEST(Prefilter, AMovingPaletteIsNotCrossFaded) {
  const TestFilm film(kTiny + "keyframes: [{time: 0, radius: 1, palette_offset: 0}, {time: 2, palette_offset: 4}]");
  EXPECT_FALSE(frame_panels(film.plan, 20, true)[0].exposures[0].cross_fade);
}

TEST(Prefilter, AdaptiveSamplesDependOnNeitherTheOrderNorThePalette) {
  const std::string zoom = "inside: '#804020'\n" + kSpirals + "0}\n";
  MemoryStore adaptive_tiles, even_tiles;
  TestFilm forward(sampled(4, true) + zoom, {.tiles = &adaptive_tiles, .keep_cheap_tiles = true});
  TestFilm even(sampled(4, false) + zoom, {.tiles = &even_tiles, .keep_cheap_tiles = true});
  std::vector<Picture> frames;
  for (int index = 0; index <= 48; index += 16) frames.push_back(forward.frame(index)), even.frame(index);

  TestFilm backward(sampled(4, true) + zoom), thinned(sampled(4, true) + zoom, {.tiles = &even_tiles});
  TestFilm recoloured("palette: fire\n" + sampled(4, true) + zoom, {.tiles = &adaptive_tiles});
  for (int index = 48; index >= 0; index -= 16) {
    EXPECT_TRUE(backward.frame(index) == frames[index / 16]) << index;
    EXPECT_TRUE(thinned.frame(index) == frames[index / 16]) << index;
    recoloured.frame(index);
  }
  EXPECT_EQ(recoloured.samplers.samples(), 0);
}

}  // namespace
}  // namespace plunge
// NOLINTEND(performance-inefficient-string-concatenation)
