#include "base/files.h"
#include "palettes/files.h"
#include "palettes/named.h"
#include "scene/support.h"
#include "syntax/values.h"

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
