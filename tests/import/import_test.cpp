#include "import/import.h"

#include "base/files.h"
#include "encode/png.h"
#include "plan/timeline.h"
#include "scene/support.h"
#include "syntax/values.h"

namespace plunge {
namespace {

std::string seed_path(const std::string& name) { return PLUNGE_SOURCE_DIR "/tests/fuzz/seeds/" + name; }

Moment ending(const Scene& scene) { return Timeline(scene).at(scene.keyframes.back().time); }

Scene imported(const std::string& name, const std::string& text) { return scene_of(import_bytes(text, name).yaml); }

void expect_view(const Scene& scene, const char* re, const char* im, const char* radius, int64_t dwell,
                 double rotation) {
  const Moment last = ending(scene);
  EXPECT_EQ(last.view.anchor.re.text(), re);
  EXPECT_EQ(last.view.anchor.im.text(), im);
  EXPECT_EQ(Decimal::significant(last.view.radius, 14).text(), radius);
  EXPECT_EQ(last.dwell, dwell);
  EXPECT_EQ(last.view.rotation, rotation);
}

TEST(Import, KallesFraktaler) {
  const Scene scene = open_scene(seed_path("kfr/celtic.kfr"));
  expect_view(scene, "-1.2500000000000000000000000000000000000001", "0.035", "5e-13", 9000, 30);
  EXPECT_TRUE(scene.flip && scene.formula.family.name == "celtic" && scene.formula.power == 3 && scene.look.slope > 0);
  EXPECT_TRUE(ending(scene).palette_size == 256 && ending(scene).palette_offset == 0.25);
  EXPECT_EQ(colour_text(scene.look.palette.at(0)) + colour_text(scene.look.inside), "#0000ff#302010");
  const Moment first = Timeline(scene).at(0);
  EXPECT_TRUE(first.view.radius == FloatExp(1.5) && first.dwell == 9000 && scene.keyframes.back().time == 41);

  const Scene up = imported("a.KFR", "Zoom: 1\nImagPointsUp: 1\nRotateAngle: 30\nRotate: 1\nFractalType: 2");
  expect_view(up, "0", "0", "2", 200, -30);
  EXPECT_TRUE(!up.flip && up.formula.family.name == "buffalo");
  EXPECT_NEAR(ending(imported("a.kfr", "Zoom: 1\nRotate: 1")).view.rotation, -57.29578, 1e-5);
  expect_view(imported("a.kfr", "\u00A0Re\u00A0: 1\nIm: 2"), "1", "2", "2", 200, 0);
  EXPECT_EQ(import_bytes("Re: 1\nIm: 2", "a.kfr").warnings.size(), 1U);
  EXPECT_FALSE(ending(imported("a.kfr", "Zoom: 1\nColors: 1,2,3\nColorMethod: 7")).palette_size);
}

TEST(Import, Fraktaler3) {
  const Scene scene = open_scene(seed_path("toml/ship.f3.toml"));
  expect_view(scene, "-1.750000000000000000001", "-0.03", "0.002", 5000, -12.5);
  EXPECT_TRUE(scene.flip && scene.formula.family.name == "burning_ship");
  const Formula cubic = imported("a.toml", "[[formula]]\nopcodes = 'negy store sqr mul add'").formula;
  EXPECT_TRUE(cubic.family.name == "tricorn" && cubic.power == 3);
}

TEST(Import, RustFractalAndDeepDrill) {
  const Scene rust = open_scene(seed_path("toml/rust.toml"));
  expect_view(rust, "-0.10000000000000000000000001", "0.9", "0.008", 700, -10);
  EXPECT_TRUE(rust.flip && rust.look.palette.stops.size() == 2 && ending(rust).palette_size == 64);
  std::vector<std::string> warnings;
  expect_view(open_scene(seed_path("ini/drill.ini"), &warnings), "-0.123456", "0.75", "0.00002", 1200, 0);
  EXPECT_EQ(warnings.size(), 1U);
}

TEST(Import, Leamare) {
  const auto job = [](int64_t index) {
    return scene_of(import_file(seed_path("json/jobs.json"), {.job = index}).yaml);
  };
  expect_view(job(1), "-0.1000000000000000000000001", "0.65", "1e-400", 800, 0);
  EXPECT_EQ(ending(job(1)).palette_size, 800);
  EXPECT_EQ(colour_text(job(1).look.palette.at(1 - 1 / 6.0)), "#ff0000");
  expect_view(job(2), "-0.75", "0.15", "0.5", 100, 0);
  const Timeline animation(job(3));
  EXPECT_TRUE(animation.frame_count() == 121 && animation.at(1).dwell == 200 && animation.at(1).formula.power == 3.25);
  EXPECT_TRUE(refuses([&] { job(4); }, "", "holds 3"));
}

TEST(Import, AStillGivesTheViewThatItShows) {
  const std::string yaml =
      "palette: gone.map\nmusic: gone.mp3\nlighting: true\nfractal: {julia: [0, 1]}\nkeyframes:\n"
      "- {time: 0, center: [0, 1], radius: 1, dwell: 10, rotation: 0}\n- {time: 2, radius: 1e-80, dwell: 1000, "
      "rotation: 90}";
  const Imported still = import_bytes(encode_png(Image({1, 1}), {.texts = still_texts(yaml, 1)}), "a.png");
  const Scene scene = scene_of(still.yaml);
  expect_view(scene, "0", "1", "1e-40", 100, 45);
  EXPECT_TRUE(scene.look.slope == 0.7 && scene.formula.julia == (Point{{}, number("1")}));
  EXPECT_NE(still.yaml.find("gone.map"), std::string::npos);
  EXPECT_TRUE(refuses([] { import_bytes(encode_png(Image({1, 1})), "a.png"); }, "a.png:", "carries no scene"));
}

TEST(Import, GivesOneSceneHoweverTheFileWasSaved) {
  for (const char* name :
       {"kfr/celtic.kfr", "toml/ship.f3.toml", "toml/rust.toml", "ini/drill.ini", "json/jobs.json"}) {
    const std::string text = read_file(seed_path(name), 1 << 20), yaml = import_bytes(text, name).yaml;
    for (const std::string& saved : saved_forms(text)) EXPECT_EQ(import_bytes(saved, name).yaml, yaml) << name;
  }
}

TEST(Import, KeepsNamesAndCaptionsAsText) {
  const std::string caption = "\"a\": #b\\\n\u00E9}]";
  const Scene scene =
      scene_of(import_bytes("Zoom: 9", "a\nbounce: true\n\xFF.kfr", {.duration = 2.5, .caption = caption}).yaml);
  EXPECT_TRUE(!scene.bounce && scene.keyframes.back().time == 2.5);
  EXPECT_EQ(scene.finishing.captions.at(0).text, caption);
}

TEST(Import, RefusesFilesThatWouldExhaustTheStackOrMemory) {
  std::string dotted;
  for (int i = 0; i < 300'000; ++i) dotted += "a.";
  EXPECT_TRUE(refuses([&] { import_bytes(dotted + "a = 1", "a.toml"); }, "a.toml:1: ", "limit"));
  for (const char* name : {"a.kfr", "a.toml", "a.ini", "a.json"})
    EXPECT_TRUE(refuses([name] { import_bytes(std::string(600'000, '['), name); }, name, "limit"));
}

TEST(Import, RefusesWhatItWouldDrawWrong) {
  for (const auto& [name, text, words] : std::vector<std::array<std::string, 3>>{
           {"a.kfr", "Zoom: 1\nFractalType: 6", "formula"},
           {"a.kfr", "Zoom: 1\nSeedI: 1e-500", "formula"},
           {"a.kfr", "Zoom: 1\nStretchAmount: 0.5", "stretch"},
           {"a.kfr", "UseHybridFormula: 1\nHybridFormula: 0/1|1,0,0,1,2,1,0;0,0,0,0,0,0,0;0", "formula"},
           {"a.kfr", "UseHybridFormula: 1\nHybridFormula: 0/1|0,0,0,0,2,1,0;0,0,0,0,1,1,0;0", "formula"},
           {"a.kfr", "Zoom: 1\nRe: 0,5", "decimal point"},
           {"a.kfr", "Re: 1\nZoom: 0", "Zoom"},
           {"a.kfr", "Re: 1\nIm:", "empty"},
           {"a.json", "{\"y\": 1,\n\"x\": null}", "empty"},
           {"a.kfr", "\nRe: 1\nRe: 2", "twice"},
           {"a.toml", "[[formula]]\n[[formula]]\npower = 3", "formula"},
           {"a.toml", "\n[[formula]]\nopcodes = 'sqr absx sqr add'", "formula"},
           {"a.toml", "real = '0'\nfractal_type = 'newton'", "formula"},
           {"a.toml", "real = '0'\nzoom = 1e8000", "quotes"},
           {"a.ini", "[location]\nzoom 5", "key = value"},
           {"a.json", "{\n\"type\": \"julia\"}", "formula"},
           {"a.json", "{\n\"x\": 1 \"y\": 2}", "JSON"},
           {"a.json", "{\n\"radius\": -1\n}", "radius"}})
    EXPECT_TRUE(refuses([name = name, text = text] { import_bytes(text, name); }, name + ":2: ", words)) << text;
  for (const char* name : {"a.kfr", "a.toml", "a.f3.toml", "a.ini", "a.json", "a.map"})
    EXPECT_TRUE(refuses([name] { import_bytes("", name); }, name, ""));
  EXPECT_TRUE(refuses([] { import_bytes(R"({"type": "multibrot", "exponent": 2.5, "radius": 1e-20})", "a.json"); },
                      "a.json", "too deep"));
}

}  // namespace
}  // namespace plunge
