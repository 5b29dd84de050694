#include "authoring/import/import.h"
#include "scene/model/support.h"
#include "scene/plan/timeline.h"

namespace plunge {
namespace {

Frame end_of_fdn(const std::string& text) { return Timeline(scene_of(import_bytes(text, "a.txt").yaml)).at(1e6); }

TEST(Fractadyne, GivesItsViewAndFormula) {
  const Imported imported = import_file(PLUNGE_SOURCE_DIR "/tests/fuzz/seeds/fdn/julia.fdn");
  const Scene scene = scene_of(imported.yaml);
  const Frame end = Timeline(scene).at(1e6);
  EXPECT_TRUE(imported.warnings.empty() && !scene.flip && end.dwell == 900);
  EXPECT_EQ(end.view.anchor, (Point{number("0.25"), number("-0.125")}));
  EXPECT_NEAR(end.view.radius.to_double(), 5e-5 * 800 / 2, 1e-15);  // Its window was 800 pixels high.
  EXPECT_EQ(scene.formula.family.name, "burning_ship");
  EXPECT_EQ(scene.formula.julia, (Point{number("-0.5"), number("-1.125")}));
  EXPECT_EQ(end_of_fdn("center_re=0\nfractal=Multibrot 4").formula.power, 4);
  EXPECT_EQ(end_of_fdn("app=Fractadyne\ncenter_x=1\ncenter_y=2").view.anchor, (Point{number("1"), number("2")}));
  EXPECT_TRUE(refuses([] { end_of_fdn("center_re=0\nfractal=Phoenix"); }, "a.txt:2: ", "formula"));
}

TEST(Fractadyne, GoesByTheSizeOfAPixelWhereTheZoomIsNoUse) {
  for (const std::string zoom : {"zoom=inf", "zoom=2", ""}) {
    const Frame end = end_of_fdn("center_re=-2\nupp=0e0\nupp_log2=-4e3\nmax_iter=99\nauto_iter=1\n" + zoom);
    EXPECT_NEAR(end.view.radius.log2(), std::log2(540) - 4000, 1e-9);
    EXPECT_FALSE(end.dwell);
  }
}

}  // namespace
}  // namespace plunge
