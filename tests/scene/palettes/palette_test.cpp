#include <random>

#include "core/base/files.h"
#include "scene/model/support.h"
#include "scene/palettes/files.h"
#include "scene/palettes/named.h"
#include "scene/palettes/stops.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

std::string seed(const std::string& name) { return read_file(PLUNGE_SOURCE_DIR "/tests/fuzz/seeds/" + name, 1 << 20); }

// The colours at evenly spaced places, from 0.
std::string sampled(const Palette& palette, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += colour_text(palette.at(static_cast<double>(i) / count + 1e-9));
  return text;
}

TEST(Palettes, FollowTheirFormulas) {
  EXPECT_EQ(sampled(named_palette("blue").value_or(Palette()), 8),
            "#000000#0120bf#1080ff#51ffff#ffffff#51ffff#107fff#0120bf");
  EXPECT_EQ(sampled(named_palette("Grey").value_or(Palette()), 2), "#000000#ffffff");
  EXPECT_EQ(sampled(named_palette("hsv").value_or(Palette()), 3), "#401010#00ff00#0000ff");
}

TEST(PaletteFiles, GiveTheirColoursHoweverSaved) {
  for (const auto& [name, colours] :
       std::vector<std::pair<std::string, std::string>>{{"map/three.map", "#ff0000#00ff00#0000ff"},
                                                        {"ugr/two.ugr", "#80007f#ff0000#7f0080#0000ff"},
                                                        {"ggr/two.ggr", "#000000#afafaf#ff0000#00ffff"},
                                                        {"kfp/two.kfp", "#0000ff#4000bf#bf0040#ff0000#bf0040#4000bf"},
                                                        {"palette.json/two.json", "#80007f#ff0000#7f0080#0000ff"},
                                                        {"palette.toml/two.toml", "#ff0000#0000ff"}}) {
    const Palette palette = parse_palette_file(seed(name), name);
    EXPECT_EQ(sampled(palette, static_cast<int>(colours.size() / 7)), colours) << name;
    for (const std::string& saved : saved_forms(seed(name)))
      EXPECT_EQ(parse_palette_file(saved, name), palette) << name;
  }
  EXPECT_EQ(sampled(parse_palette_file(seed("ugr/two.ugr"), "A.UGR", "second one"), 1), "#00ff00");
}

TEST(PaletteFiles, BlendAsGimpDoes) {
  const Palette two = parse_palette_file(seed("ggr/two.ggr"), "a.ggr");
  EXPECT_NEAR(two.at(0.1).g, 0.5, 1e-9);
  EXPECT_NEAR(two.at(0.3).g, 0.75, 1e-9);
  EXPECT_NEAR(two.at(0.5 + 1 / 6.0).b - two.at(0.5 + 1 / 6.0).g, 1, 0.01);  // Falling from red, blue comes first.
  // A quarter of the way through a segment from black to white, for each blend.
  const std::array<double, 6> shares = {0.25, 0.25, 0.146447, 0.661438, 0.031754, 0};
  for (size_t blend = 0; blend < shares.size(); ++blend) {
    const std::string text = "GIMP Gradient\n1\n0 0.5 1 0 0 0 1 1 1 1 1 " + std::to_string(blend) + " 0\n";
    EXPECT_NEAR(parse_palette_file(text, "a.ggr").at(0.25).r, shares[blend], 1e-4) << blend;
  }
}

TEST(PaletteFiles, FollowUltraFractalsSmoothCurves) {
  const auto gradient = [](const std::string& settings) {
    return parse_palette_file(
        "a {\ngradient:\n" + settings + " index=-96 color=0 index=104 color=255\nopacity:\nsmooth=yes\n}", "a.ugr");
  };
  // Between a peak and a trough, a cubic with no corners is 3t^2 - 2t^3.
  const double quarter_way = (-96 + 50 + 400) / 400.0;
  EXPECT_NEAR(gradient("smooth=yes").at(quarter_way).r, 5.0 / 32, 1e-6);
  EXPECT_NEAR(gradient("smooth=no").at(quarter_way).r, 0.25, 1e-6);
  // Ultra Fractal saves a stop at 0 that was rotated by -96 as "rotation=-96 index=304".
  EXPECT_EQ(gradient("rotation=-96"), gradient(""));
}

Palette random_palette(std::mt19937& random, int count) {
  std::uniform_real_distribution<double> unit;
  Palette palette;
  for (int i = 0; i < count; ++i)
    palette.stops.push_back({(i + 0.9 * unit(random)) / count, {unit(random), unit(random), unit(random)}});
  return palette;
}

TEST(Stops, ASmoothedPaletteMeetsItsStopsAndNeverOvershoots) {
  std::mt19937 random(1);
  for (int count = 1; count < 40; ++count) {
    const Palette straight = random_palette(random, count), smooth = smoothed(straight);
    ASSERT_TRUE(std::ranges::is_sorted(smooth.stops, {}, &Palette::Stop::position));
    for (int i = 0; i < count; ++i) {
      const Palette::Stop &from = straight.stops[i], &to = straight.stops[(i + 1) % count];
      EXPECT_NEAR(smooth.at(from.position).g, from.colour.g, 1e-9);
      const double width = to.position - from.position + (i + 1 == count ? 1 : 0);
      for (const double share : {0.1, 0.5, 0.9})
        EXPECT_NEAR(smooth.at(from.position + share * width).g, (from.colour.g + to.colour.g) / 2,
                    std::abs(from.colour.g - to.colour.g) / 2 + 1e-9);
    }
  }
}

TEST(Stops, ASimplifiedPaletteStaysWithinItsTolerance) {
  std::mt19937 random(2);
  for (int count = 2; count < 20; ++count) {
    const Palette full = smoothed(random_palette(random, count)), shorter = simplified(full, 0.02, 1000);
    EXPECT_LT(shorter.stops.size(), full.stops.size() * 2 / 3);
    for (int i = 0; i < 200; ++i) EXPECT_NEAR(shorter.at(i / 200.0).b, full.at(i / 200.0).b, 0.02 + 1e-9);
    EXPECT_EQ(simplified(full, 0, 5).stops.size(), 5U);
  }
}

TEST(PaletteFiles, TellFractionsFromBytesWhereNoFormatIsGiven) {
  EXPECT_EQ(sampled(parse_palette_file(R"({"colors": [{"r": 1, "g": 0.2, "b": 0}]})", "a.json"), 1), "#ff3300");
  EXPECT_EQ(sampled(parse_palette_file(R"({"colors": [{"r": 1, "g": 2, "b": 0}]})", "a.json"), 1), "#010200");
}

TEST(PaletteFiles, Read256AsFullBrightness) {
  EXPECT_EQ(parse_palette_file("0 0 0\n256 128 256\n", "a.map"), parse_palette_file("0 0 0\n255 128 255\n", "a.map"));
}

TEST(PaletteFiles, NameTheLineOfAMistake) {
  for (const auto& [name, text, words] :
       std::vector<std::array<std::string, 3>>{{"a.map", "1 2 3\n4 5 257\n", "0 to 255"},
                                               {"a.map", "1 2 3\n4 5", "three"},
                                               {"a.ugr", "a {\nindex=0 color=red }", "whole number"},
                                               {"a.ugr", "a {\nindex=0 color=1", "ends before"},
                                               {"a.ggr", "GIMP Gradient\n3", "ends before"},
                                               {"a.kfp", "Re: 0\nColors: 1,2,3,4", "in threes"},
                                               {"a.json", "{\"colors\": [\n{\"r\": 1, \"g\": 1}]}", "colors.b"},
                                               {"a.toml", "palette = [1, 2,\n300]", "0 to 255"}})
    EXPECT_TRUE(refuses([name = name, text = text] { parse_palette_file(text, name); }, name + ":2: ", words));
}

}  // namespace
}  // namespace plunge
