#include "authoring/import/import.h"

#include <random>

#include "core/base/files.h"
#include "core/base/text.h"
#include "scene/model/support.h"
#include "scene/plan/timeline.h"
#include "scene/syntax/values.h"
#include "video/encode/png.h"

namespace plunge {
namespace {

std::string seed_path(const std::string& name) { return PLUNGE_SOURCE_DIR "/tests/fuzz/seeds/" + name; }

Frame ending(const Scene& scene) { return Timeline(scene).at(scene.keyframes.back().time); }

Scene imported(const std::string& name, const std::string& text) { return scene_of(import_bytes(text, name).yaml); }

void expect_view(const Scene& scene, const char* re, const char* im, const char* radius, int64_t dwell,
                 double rotation) {
  const Frame last = ending(scene);
  EXPECT_EQ(last.view.anchor.re.text(), re);
  EXPECT_EQ(last.view.anchor.im.text(), im);
  EXPECT_EQ(Decimal::significant(last.view.radius, 14).text(), radius);
  EXPECT_EQ(last.dwell, dwell);
  EXPECT_EQ(last.view.rotation, rotation);
}

TEST(Import, KallesFraktaler) {
  const Scene scene = open_scene(seed_path("kfr/celtic.kfr"));
  expect_view(scene, "-1.2500000000000000000000000000000000000001", "0.035", "5e-13", 9000, 30);
  EXPECT_TRUE(scene.flip && scene.formula.family.name == "celtic" && scene.formula.power == 3);
  EXPECT_TRUE(scene.look.layers.size() == 2 && scene.look.layers[1].along.source == LayerSource::kSlope);
  EXPECT_TRUE(ending(scene).palette_size == 256 && ending(scene).palette_offset == 0.25);
  EXPECT_EQ(colour_text(scene.look.palette().at(0)) + colour_text(scene.look.inside), "#0000ff#302010");
  const Frame first = Timeline(scene).at(0);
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
  EXPECT_TRUE(rust.flip && rust.look.palette().stops.size() == 2 && ending(rust).palette_size == 64);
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
  EXPECT_EQ(colour_text(job(1).look.palette().at(1 - 1 / 6.0)), "#ff0000");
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
  const Imported still = import_bytes(encode_png(Picture({1, 1}), {.texts = still_texts(yaml, 1)}), "a.png");
  const Scene scene = scene_of(still.yaml);
  expect_view(scene, "0", "1", "1e-40", 100, 45);
  EXPECT_TRUE(scene.look.lighting.slope == 0.7 && scene.formula.julia == (Point{{}, number("1")}));
  EXPECT_NE(still.yaml.find("gone.map"), std::string::npos);
  EXPECT_TRUE(refuses([] { import_bytes(encode_png(Picture({1, 1})), "a.png"); }, "a.png:", "carries no scene"));
}

TEST(Import, GivesOneSceneHoweverTheFileWasSaved) {
  for (const char* name :
       {"kfr/celtic.kfr", "toml/ship.f3.toml", "toml/rust.toml", "ini/drill.ini", "json/jobs.json"}) {
    const std::string text = read_file(seed_path(name), 1 << 20), yaml = import_bytes(text, name).yaml;
    for (const std::string& saved : saved_forms(text)) EXPECT_EQ(import_bytes(saved, name).yaml, yaml) << name;
  }
}

std::string warnings_of(const std::string& name, const std::string& text) {
  const std::vector<std::string> warnings = import_bytes(text, name).warnings;
  return joined({warnings.begin(), warnings.end()}, "\n");
}

// A whole location in each format, with a line for each value of the view and a place for more keys.
struct Sample {
  std::string name, start;
  std::array<std::array<std::string, 2>, 4> lines;  // Each with its key.
  std::string unknown, end{};

  std::string text(size_t without = 4, const std::string& more = "") const {
    std::string all = start;
    for (size_t i = 0; i < lines.size(); ++i) all += i == without ? "" : lines[i][1] + "\n";
    return all + more + end;
  }
};

const std::vector<Sample> kSamples = {
    {"a.kfr",
     "Version: 2150200\n",
     {{{"Re", "Re: 1"}, {"Im", "Im: 1"}, {"Zoom", "Zoom: 9"}, {"Iterations", "Iterations: 9"}}},
     "Twist: 3"},
    {"a.toml",
     "jitter = true\n",
     {{{"real", "real = 1"}, {"imag", "imag = 1"}, {"zoom", "zoom = 9"}, {"iterations", "iterations = 9"}}},
     "[transform]\ntwist = 3"},
    {"a.f3.toml",
     "image.width = 9\n",
     {{{"real", "location.real = 1"},
       {"imag", "location.imag = 1"},
       {"zoom", "location.zoom = 9"},
       {"iterations", "bailout.iterations = 9"}}},
     "[[formula]]\ntwist = 3"},
    {"a.ini",
     "[map]\nwidth = 9\n[location]\n",
     {{{"real", "real = 1"}, {"imag", "imag = 1"}, {"zoom", "zoom = 9"}, {"depth", "depth = 9"}}},
     "twist = 3"},
    {"a.json",
     R"({"amp": 9,)",
     {{{"x", R"("x": 1,)"}, {"y", R"("y": 1,)"}, {"radius", R"("radius": 1,)"}, {"dwell", R"("dwell": 9,)"}}},
     R"("twist": 3)",
     "}"}};

TEST(Import, NamesEveryMissingValueAndUnknownKey) {
  for (const Sample& sample : kSamples) {
    EXPECT_EQ(warnings_of(sample.name, sample.text()), "");
    EXPECT_NE(lower_case(warnings_of(sample.name, sample.text(4, sample.unknown))).find("twist'"), std::string::npos)
        << sample.name;
    for (size_t i = 0; i < sample.lines.size(); ++i)
      EXPECT_NE(warnings_of(sample.name, sample.text(i)).find(sample.lines[i][0] + " ("), std::string::npos)
          << sample.text(i);
  }
  std::string crowded = kSamples[0].text();
  for (int i = 0; i < 50; ++i) crowded += "A" + std::to_string(i) + ": 1\n";
  EXPECT_NE(warnings_of("a.kfr", crowded + "ZFormula: 1").find("ZFormula"), std::string::npos);
  EXPECT_NE(warnings_of("a.kfr", kSamples[0].text(4, "FractalType 1")).find("FractalType 1"), std::string::npos);
  EXPECT_NE(warnings_of("a.toml", kSamples[1].text(4, "fractal_type = ''")).find("fractal_type"), std::string::npos);
}

TEST(Import, DeepDrillsInsideColourAndFilaments) {
  const Look look = open_scene(seed_path("ini/lit.ini")).look;
  EXPECT_TRUE(colour_text(look.inside) == "#002040" && look.lighting.distance == 0.25);
  EXPECT_EQ(imported("a.ini", kSamples[3].text(4, "[distance]\nenable = yes")).look.lighting.distance, 0.05);
  EXPECT_EQ(imported("a.ini", kSamples[3].text(4, "[distance]\nenable = no\nthreshold = 1")).look.lighting.distance, 0);
}

TEST(Import, KeepsTheViewOfAFileWhoseLookCannotBeRead) {
  for (const auto& [sample, more, words] : std::vector<std::tuple<size_t, std::string, std::string>>{
           {0, "Colors: 1,2,3\nMultiColor: 1\nMultiColors: 1 2", "a.kfr:8: MultiColors"},
           {0, "Colors: 1,2,3\nSlopes: 1\nSlopePower: steep", "a.kfr:8: SlopePower"},
           {0, "Colors: 1,2,3\nColorMethod: 4", "placed automatically"},
           {3, "[palette]\nscale = wide", "a.ini:9: palette.scale"},
           {3, "[palette]\nbgcolor = 0xZ", "a.ini:9: palette.bgcolor"},
           {3, "[palette]\nimage = gone.png", "'gone.png' is left out"},
           {3, "[palette]\nscale = 0:00/1, 0:10/2", "keeps its last value"}}) {
    const std::string &name = kSamples[sample].name, text = kSamples[sample].text(4, more);
    EXPECT_NE(warnings_of(name, text).find(words), std::string::npos) << warnings_of(name, text);
    EXPECT_EQ(ending(imported(name, text)).dwell, 9);
  }
}

// Whatever numbers a file holds, its look is within a scene's limits or is left out.
TEST(Import, NeverRefusesAViewForItsColourSettings) {
  const std::array<const char*, 12> numbers = {"0",    "1",    "-1",    "0.5", "7",    "1e-5",
                                               "1e-9", "-3e4", "99999", "1e9", "-1e9", "1e-30"};
  std::mt19937 random(1);
  const auto filled = [&](std::string text) {
    for (size_t at = 0; (at = text.find('?')) != std::string::npos;)
      text.replace(at, 1, numbers.at(random() % numbers.size()));
    return text;
  };
  for (int i = 0; i < 120; ++i) {
    const std::string kalles = filled("Zoom: 1\nColors: 1,2,3\nColorMethod: " + std::to_string(i % 12) +
                                      "\nMultiColor: " + std::to_string(i / 12 % 2) +
                                      "\nMultiColors: ? 0 0,? 0 2\nIterDiv: ?\nColorOffset: ?\nColorPhaseStrength: "
                                      "?\nSlopes: 1\nSlopePower: ?\nSlopeAngle: ?");
    const std::string drill = filled(
        "[location]\nzoom = 1\n[palette]\nscale = ?\noffset = ?\n[distance]\nthreshold = ?\n[lighting]\nenable = "
        "yes\nalpha = ?");
    EXPECT_NO_THROW(import_bytes(kalles, "a.kfr")) << kalles;
    EXPECT_NO_THROW(import_bytes(drill, "a.ini")) << drill;
  }
}

TEST(Import, ReadsFormulasThatOtherProgramsAddToAFlatToml) {
  for (const char* formula : {"opcodes = 'absx\u00A0absy sqr add'", "phases = 'burning_ship, BurningShip'",
                              "phases = ['burning ship']", "[[formula]]\nabs_x = true\nabs_y = true"})
    EXPECT_EQ(imported("a.toml", kSamples[1].text(4, formula)).formula.family.name, "burning_ship") << formula;
}

TEST(Import, JoinsNumbersThatWereWrappedAnywhere) {
  const std::string re = "-1.7436438870371587047521915061147745E-01", zoom = "1.000000000000000000E25";
  for (const auto& [name, start, middle, end] : std::vector<std::array<std::string, 4>>{
           {"a.kfr", "Re: ", "\nZoom: ", "\nIm: 0"}, {"a.ini", "[location]\nreal = ", "\nzoom = ", "\nimag = 0"}}) {
    const auto text = [&, start = start, middle = middle, end = end](const std::string& first,
                                                                     const std::string& second) {
      return joined({start, first, middle, second, end}, "");
    };
    const std::string yaml = import_bytes(text(re, zoom), name).yaml;
    for (const char* gap : {"\n", "\r\n  ", "\\\n", "\n\n"}) {
      for (size_t at = 0; at < re.size(); ++at)
        EXPECT_EQ(import_bytes(text(std::string(re).insert(at, gap), zoom), name).yaml, yaml) << at;
      for (size_t at = 0; at < zoom.size(); ++at)
        EXPECT_EQ(import_bytes(text(re, std::string(zoom).insert(at, gap)), name).yaml, yaml) << at;
    }
  }
  EXPECT_EQ(imported("a.kfr", "Zoom: 1\nColors: 1,2,3,4\n0,5,\n6").look.palette(),
            imported("a.kfr", "Zoom: 1\nColors: 1,2,3,40,5,6").look.palette());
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
           {"a.kfr", "Zoom: 1\nSeedI: 1e-500", "formula"},
           {"a.kfr", "Zoom: 1\nStretchAmount: 40", "StretchAmount"},
           {"a.kfr", "Zoom: 1\nRe: 0,5", "decimal point"},
           {"a.kfr", "Re: 1\nZoom: 0", "Zoom"},
           {"a.kfr", "Iterations: 500\n2019\nZoom: 1", "has no key"},
           {"a.kfr", "Zoom: 1\nPower: 65", "at most 64"},
           {"a.kfr", "Re: 1\nZoom: 1e9999999999", std::to_string(Decimal::kLargestExponent)},
           {"a.kfr", "Zoom: 1\nRe: 0." + std::string(10'000'001, '1'), "10000000 digits"},
           {"a.f3.toml", "\n[[formula]]\npower = 65", "to 64"},
           {"a.toml", "real = '0'\nopcodes = 'sqr sin add'", "opcodes asks for a formula"},
           {"a.toml", "real = '0'\nphases = 'mandelbrot,newton'", "phases asks for a formula"},
           {"a.toml", "real = '0'\nformula = 'newton'", "formula"},
           {"a.kfr", "Re: 1\nIm:", "empty"},
           {"a.json", "{\"y\": 1,\n\"x\": null}", "empty"},
           {"a.kfr", "\nRe: 1\nRe: 2", "twice"},
           {"a.toml", "[[formula]]\nopcodes = 'sqr cube add'", "unknown opcode 'cube'"},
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
