#include <gtest/gtest.h>

#include <numbers>

#include "picture/render/panels.h"
#include "picture/render/test_film.h"

// NOLINTBEGIN(performance-inefficient-string-concatenation): scenes read best that way.
namespace plunge {
namespace {

const std::string kPointSamples = "video: {size: 48x28, fps: 12}\nrender: {samples: 1, prefilter: false}\n";
const std::string kFiltered = "video: {size: 48x28, fps: 24}\n";
const std::string kAllOutside = "\nkeyframes: [{center: [0.6, 0.9], radius: 0.15, dwell: 100, palette_size: 4}]";
const std::string kBusy =
    "\nkeyframes: [{center: [-0.745263, -0.113042], radius: 2e-4, dwell: 1000, palette_size: 120}, {time: 2, radius: "
    "5e-5}]";

double largest_difference(const Picture& a, const Picture& b) {
  float most = 0;
  for (int64_t i = 0; i < a.size().area(); ++i) {
    const Pixel &p = a.row(0)[i], &q = b.row(0)[i];
    most = std::max({most, std::abs(p.r - q.r), std::abs(p.g - q.g), std::abs(p.b - q.b)});
  }
  return most;
}

Picture still_of(const std::string& text) { return TestFilm(text).still(0); }

TEST(OneLook, TheTableAndTheLightingKernelEqualTheLayersThatTheyStandFor) {
  for (const std::string& head : {kPointSamples, kFiltered + "flip: true\n"}) {
    EXPECT_LT(largest_difference(still_of(head + kAllOutside), still_of(head + "layers: [{}]" + kAllOutside)), 0.01);
    EXPECT_LT(largest_difference(
                  still_of(head + "lighting: {slope: 0.8, angle: 20, relief: 3}" + kAllOutside),
                  still_of(head + "layers: [{light: {slope: 0.8, angle: 20, relief: 3, shine: 0.3}}]" + kAllOutside)),
              0.01);
  }
  const Picture plain = still_of(kFiltered + kBusy);
  EXPECT_LT(difference(still_of(kFiltered + "layers: [{mask: 0}]" + kBusy), plain),
            0.1 * difference(still_of(kFiltered + "render: {prefilter: false}" + kBusy), plain));
}

TEST(FormulaLayers, ASourceIsFilteredAsTheLayerThatItSpellsOut) {
  const auto with = [](const std::string& source) {
    return still_of(kFiltered + "layers: [{palette: abyss, blend: overlay, source: " + source + "}]" + kBusy);
  };
  EXPECT_LT(largest_difference(with("0.5 * depth"), with("depth, cycles: 0.5")), 0.01);
}

TEST(FormulaLayers, AColourIsItsFormulasOfTheCountAndThePlace) {
  for (const std::string flip : {"false", "true"}) {
    TestFilm film(kPointSamples + "flip: " + flip +
                  "\nlayers: [{let: {w: sin(iterations), half: w/2}, color: [0.5 + half, 0.5 + x/4, 0.5 + y/4]}]" +
                  kAllOutside);
    const std::vector<double> counts = film.counts(0);
    const Picture picture = film.still(0);
    for (int y = 0; y < 28; ++y) {
      for (int x = 0; x < 48; ++x) {
        const Pixel wanted =
            to_linear({0.5 + std::sin(counts[y * 48 + x]) / 2, 0.5 + (x - 23.5) / 56, 0.5 + (13.5 - y) / 56});
        const Pixel& got = picture.row(y)[x];
        ASSERT_LT(std::hypot(got.r - wanted.r, got.g - wanted.g, got.b - wanted.b), 1e-3) << x << " " << y;
      }
    }
  }
}

TEST(FormulaLayers, TheScreenStaysPutWhileTheCameraTurnsAndSkews) {
  TestFilm film(kFiltered + R"(layers: [{color: [0.5 + x/4, 0.5 + y/4, 0]}]
keyframes: [{center: [3, 3], radius: 0.1, dwell: 50, palette_size: 9, rotation: 0, stretch: 1},
            {time: 1, radius: 0.05, rotation: 70, stretch: 1.5}])");
  const Picture wanted = film.still(0);
  for (const int index : {7, 8, 20}) EXPECT_LT(largest_difference(film.frame(index), wanted), 0.01) << index;
}

// The values are CSS's for the same colours.
TEST(FormulaLayers, ColoursMayBeInHsvOrOklch) {
  for (const auto& [colour, same] :
       std::vector<std::pair<std::string, std::string>>{{"{hsv: [30/360, 1, 1]}", "#ff8000"},
                                                        {"{hsv: [-0.25, 2/3, 0.6]}", "#663399"},
                                                        {"{oklch: [0.62796, 0.25768, 29.234/360]}", "#ff0000"},
                                                        {"{oklch: [0.44027, 0.1603, 303.37/360]}", "#663399"}})
    EXPECT_LT(largest_difference(still_of(kFiltered + "layers: [{color: " + colour + "}]" + kAllOutside),
                                 still_of(kFiltered + "palette: ['" + same + "']" + kAllOutside)),
              0.003)
        << colour;
}

TEST(FormulaLayers, AFormulaEqualsTheSourceAndTransferThatItSpellsOut) {
  for (const std::string transfer : {"linear", "sqrt", "cbrt", "fourth_root", "log", "log_log", "atan"}) {
    const auto layer = [&](const char* source) {
      return still_of(kPointSamples + "layers: [{source: " + source + ", transfer: " + transfer +
                      ", scale: 3, cycles: 2, offset: 0.3}]" + kAllOutside);
    };
    EXPECT_LT(largest_difference(layer("slope"), layer("slope + 0")), 0.003) << transfer;
  }
}

TEST(FormulaLayers, ALayerIsLeftOutWhereAFormulaHasNoValue) {
  const Picture masked = still_of(kPointSamples + "layers: [{color: '#808080', mask: x > 0}]" + kAllOutside);
  for (const std::string layer : {"source: sqrt(x), palette: ['#808080']", "color: '#808080', mask: 1 + sqrt(x)",
                                  "color: [128/255, 128/255, 128/255 + 1/(x > 0) - 1]"})
    EXPECT_LT(largest_difference(still_of(kPointSamples + "layers: [{" + layer + "}]" + kAllOutside), masked), 1e-3)
        << layer;
}

TEST(FormulaLayers, EachKindOfFormulaIsPrefiltered) {
  for (const std::string layer : {"source: 3*count + 0.3*sin(40*count)", "color: [0, 0.5 + 0.5*sin(30*count), 0]",
                                  "color: white, mask: frac(4*count) < 0.3", "color: {hsv: [4*count, 1, 1]}",
                                  "color: {oklch: [0.7, 0.12, 4*count]}"}) {
    const auto sampled = [&](const char* render) {
      return still_of(kFiltered + "palette: [black, '#0a8']\nlayers: [{" + layer + "}]\nrender: " + render + kBusy);
    };
    const Picture truth = sampled("{samples: 64, prefilter: false}");
    EXPECT_LT(difference(sampled("{}"), truth), 0.8 * difference(sampled("{prefilter: false}"), truth)) << layer;
  }
}

TEST(FormulaLayers, ALightTintsTheSideThatFacesItAndLeavesBlackAlone) {
  const auto hill = [](const std::string& palette, const std::string& more) {
    return still_of("video: {size: 32x32}\npalette: ['" + palette +
                    "']\nlayers: [{light: {slope: 1, angle: 90, color: '#ff0000'" + more +
                    "}}]\nkeyframes: [{center: [0, 0], radius: 20, dwell: 50, palette_size: 9}]");
  };
  const Picture grey = hill("#808080", "");
  const Pixel &facing = grey.row(10)[16], &away = grey.row(21)[16];
  EXPECT_GT(facing.r, 1.3 * facing.g);
  EXPECT_GT(facing.r, 1.5 * away.r);
  EXPECT_NEAR(away.r, away.g, 1e-3);
  EXPECT_EQ(hill("#000000", "").row(10)[16], Pixel());
  EXPECT_GT(hill("#000000", ", shine: 1").row(10)[16].r, 0.005);
}

TEST(FormulaLayers, ALightFallsOnTheNearSideOfABulb) {
  const Picture bulb = still_of(kFiltered +
                                "inside: '#808080'\nlayers: [{light: {angle: 90}, mask: period > 0}]\n"
                                "keyframes: [{center: [-1, 0], radius: 0.25, dwell: 200, palette_size: 9}]");
  EXPECT_GT(bulb.row(4)[24].g, 2 * bulb.row(23)[24].g);
}

TEST(FormulaLayers, AFractionLeavesNoSeamInAPaletteThatRepeats) {
  const auto with = [](const std::string& source) {
    return still_of(kFiltered + "layers: [{source: " + source + "}]" + kAllOutside);
  };
  EXPECT_LT(largest_difference(with("x - 2*frac(3*count)"), with("x - 6*count")), 0.002);
  EXPECT_GT(largest_difference(with("0.5*frac(3*count)"), with("1.5*count")), 0.2);
}

TEST(FormulaLayers, OnlyWhatMovesOnTheFractalGivesUpPlates) {
  const auto has_plates = [](const std::string& layer) {
    const TestFilm film(kFiltered + "layers: [{" + layer + "}]" + kBusy);
    return frame_panels(film.plan, 20, true)[0].exposures[0].cross_fade.has_value();
  };
  for (const char* layer :
       {"source: sin(depth) + noise(count)", "mask: distance < 4", "light: {slope: 1}", "mask: t > 1.9"})
    EXPECT_TRUE(has_plates(layer)) << layer;
  for (const char* layer : {"source: count + t", "mask: x > 0", "mask: sin(9*distance) > 0", "source: distance/3"})
    EXPECT_FALSE(has_plates(layer)) << layer;
}

TEST(FormulaLayers, ATurnedLookIsDrawnWhereWholeColumnsOfTilesAreOutOfView) {
  TestFilm film(
      "video: {size: 160x90, fps: 10}\nlayers: [{palette: ['#00ff00']}]\n"
      "keyframes: [{center: [3, 3], radius: 0.1, rotation: 0}, {time: 1, radius: 0.05, rotation: 90}]");
  for (const Picture& frame : film.frames()) EXPECT_NEAR(frame.row(0)[0].g, 1, 1e-3);
}

TEST(FormulaLayers, TimeIsTheFramesOwn) {
  TestFilm film(kFiltered + "layers: [{color: [0, t/2, 0]}]\nkeyframes: [{center: [3, 3], radius: 0.1}, {time: 2}]");
  for (const int index : {5, 6, 40})
    EXPECT_NEAR(film.frame(index).row(9)[9].g, to_linear({0, index / 48.0, 0}).g, 1e-3);
}

}  // namespace
}  // namespace plunge
// NOLINTEND(performance-inefficient-string-concatenation)
