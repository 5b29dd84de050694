#include <fmt/format.h>
#include <zlib.h>

#include <complex>
#include <numbers>
#include <sstream>

#include "authoring/import/import.h"
#include "core/base/files.h"
#include "scene/model/support.h"
#include "scene/plan/timeline.h"
#include "scene/syntax/values.h"
#include "video/encode/png.h"

namespace plunge {
namespace {

using namespace std::string_literals;
using PlaneOffset = std::complex<double>;

const std::string kSeedFolder = PLUNGE_SOURCE_DIR "/tests/fuzz/seeds/";

Scene scene_from(const std::string& name, const std::string& bytes) { return scene_of(import_bytes(bytes, name).yaml); }

Frame last_moment(const Scene& scene) { return Timeline(scene).at(scene.keyframes.back().time); }

PlaneOffset turn(double degrees) { return std::polar(1.0, degrees * std::numbers::pi / 180); }

PlaneOffset stretched(PlaneOffset offset, double factor, double angle) {
  const PlaneOffset along = offset / turn(angle);
  return PlaneOffset(along.real() * factor, along.imag() / factor) * turn(angle);
}

// The point that the scene's last view shows so many radii to the right and up, as docs/reference/scenes.md defines it.
void expect_point(const Scene& scene, PlaneOffset place, PlaneOffset wanted) {
  const View view = last_moment(scene).view;
  const PlaneOffset offset = stretched(scene.flip ? std::conj(place) : place, view.skew.stretch, view.skew.angle);
  const PlaneOffset center(view.anchor.re.to_double(), view.anchor.im.to_double());
  EXPECT_LT(std::abs(center + turn(view.rotation) * offset * view.radius.to_double() - wanted), 1e-10) << place;
}

TEST(ImportedFormats, AStretchedViewOpensUndistortedAndEndsOnTheFilesOwn) {
  const std::string kalles = read_file(kSeedFolder + "kfr/hybrid.kfr", 1 << 20);
  const Scene down = scene_from("a.kfr", kalles), up = scene_from("a.kfr", kalles + "ImagPointsUp: 1");
  const Scene fraktaler = open_scene(kSeedFolder + "toml/hybrid.f3.toml");
  const PlaneOffset center(-1.25, 0.035);
  for (const PlaneOffset place : {PlaneOffset(1, 0), PlaneOffset(0.3, 1)}) {
    const PlaneOffset offset = stretched(turn(20) * std::conj(place) * 0.05, std::exp2(1.5), 50);
    expect_point(down, place, center + offset);
    expect_point(up, place, center + std::conj(offset));
    expect_point(fraktaler, place, center + turn(-20) * stretched(std::conj(place) * 0.05, std::exp2(1.5), 50));
  }
  EXPECT_TRUE(down.keyframes.front().auto_skew && fraktaler.keyframes.front().auto_skew);
  EXPECT_EQ(import_bytes("Re: 0\nFractalType: 1\nStretchAngle: 9", "a.kfr").yaml.find("stretch"), std::string::npos);
}

TEST(ImportedFormats, AStillKeepsItsHybridAndStretch) {
  const std::string yaml =
      "fractal: {hybrid: [celtic, {opcodes: 'sqr rot{0.1}'}], julia: [0, 1]}\n"
      "keyframes: [{center: [0, 0], radius: 1, stretch: 3, stretch_angle: 20}]";
  const Scene scene = scene_from("a.png", encode_png(Picture({1, 1}), {.texts = still_texts(yaml, 0)}));
  EXPECT_EQ(scene.formula, scene_of(yaml).formula);
  expect_point(scene, 1, stretched(1, 3, 20));
  const std::string automatic = "fractal: burning_ship\nkeyframes: [{center: [0, 0], radius: 1, stretch: auto}]";
  const Scene again = scene_from("a.png", encode_png(Picture({1, 1}), {.texts = still_texts(automatic, 0)}));
  EXPECT_TRUE(Timeline(again).skew_is_auto(again.keyframes.back().time));
}

// XaoS 4.2.1 draws the imaginary axis downward, turns the other way, and here fits the view's width.
TEST(ImportedFormats, Xaos) {
  const Scene scene = open_scene(kSeedFolder + "xpf/turned.xpf");
  expect_point(scene, {16.0 / 9, -1}, PlaneOffset(-0.1, 0.8) + turn(-30) * PlaneOffset(0.45, 0.45 * 9 / 16));
  EXPECT_EQ(last_moment(scene).view.anchor.re.text(), "-0.1000000000000000001");
  EXPECT_TRUE(scene.formula.power == 3 && scene.formula.julia == (Point{number("0.4"), number("-0.25")}));
  EXPECT_TRUE(last_moment(scene).dwell == 300 && last_moment(scene).palette_size == 24);
  std::vector<std::string> warnings;
  const Scene ship = open_scene(kSeedFolder + "xpf/ship.xpf", &warnings);
  expect_point(ship, {0, 1}, {-1.76, -0.08});
  EXPECT_TRUE(ship.formula.family.name == "burning_ship" && last_moment(ship).dwell == 170 && warnings.size() == 2);
  // Choosing a formula resets the view, and `initstate` everything.
  expect_point(scene_from("a.xpf", "(plane 1)(initstate)(angle 9)(view 1 1 1 1)(formula 'mbar)"), {0, -1}, {0, 1.75});
  EXPECT_EQ(scene_from("a.xpf", "(formula 'newton)(usrform \"Z^7 + C\")").formula.power, 7);
}

TEST(ImportedFormats, FractintEntries) {
  std::vector<std::string> warnings;
  const Scene first = open_scene(kSeedFolder + "par/several.par", &warnings);
  const Frame last = last_moment(first);
  EXPECT_EQ(last.view.anchor.re.text(), "-0.7436438870371587047521915061147745");
  EXPECT_EQ(Decimal::significant(last.view.radius, 14).text(), "4e-21");
  EXPECT_NEAR(last.view.rotation, 30, 1e-12);
  EXPECT_TRUE(!first.flip && last.view.skew.is_none() && last.dwell == 9000 && last.palette_size == 8);
  EXPECT_EQ(colour_text(first.look.palette().at(1.0 / 8)) + colour_text(first.look.palette().at(3.0 / 8)),
            "#ff0000#5500aa");
  EXPECT_TRUE(warnings.size() == 1 && warnings[0].ends_with("another entry: Sheared"));

  const Scene sheared = open_scene(kSeedFolder + "par/several.par#sheared");
  expect_point(sheared, {-4.0 / 3, 1}, {-1, 2});
  expect_point(sheared, {4.0 / 3, -1}, {3, 0.5});
  expect_point(sheared, {-4.0 / 3, -1}, {-1.5, 0});
  EXPECT_TRUE(sheared.formula.power == 3 && sheared.formula.julia == (Point{number("0.25"), number("0.5")}));
  EXPECT_TRUE(sheared.name.ends_with("/several-sheared.par"));
  for (const auto& [entry, words] : {std::pair("Typed", "lacks: Own"), {"Spiril", "did you mean 'Spiral'"}})
    EXPECT_TRUE(refuses([entry = entry] { open_scene(kSeedFolder + "par/several.par#" + entry); }, "", words));
}

TEST(ImportedFormats, FractintMagnifiesSkewsAndMirrors) {
  const Scene scene = scene_from("a.par", "a{center-mag=1/2/4/-2/30/45}");
  expect_point(scene, {1, 0}, PlaneOffset(1, 2) + turn(-30) * -0.125);
  expect_point(scene, {0, 1}, PlaneOffset(1, 2) + turn(-30) * PlaneOffset(0.25, 0.25));
  for (const char* square : {"a\n{ corners=-2/2.01/-1.5/1.5 }", "a { corners=0/3/0/3 viewwindows=1/1/yes/0/0 }"}) {
    const View view = last_moment(scene_from("a.par", square)).view;
    EXPECT_TRUE(view.skew.is_none() && view.radius == FloatExp(1.5)) << square;
  }
}

std::string png_with_chunk(const std::string& chunk) {
  const auto big_endian = [](size_t n) {
    return std::string{static_cast<char>(n >> 24), static_cast<char>(n >> 16), static_cast<char>(n >> 8),
                       static_cast<char>(n)};
  };
  std::string png = encode_png(Picture({1, 1}));
  const size_t crc = crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size());
  return png.insert(png.size() - 12, big_endian(chunk.size() - 4) + chunk + big_endian(crc));
}

std::string deflated(const std::string& text) {
  uLongf size = compressBound(text.size());
  std::string bytes(size, '\0');
  compress(reinterpret_cast<Bytef*>(bytes.data()), &size, reinterpret_cast<const Bytef*>(text.data()), text.size());
  return bytes.substr(0, size);
}

TEST(ImportedFormats, PicturesCarryLocations) {
  const std::string re = "0." + std::string(70'000, '3');
  const std::string fraktaler = fmt::format("program = \"fraktaler-3\"\nlocation.real = \"{}\"\n", re);
  const auto comment = [](const std::string& text) {
    return "\xff\xfe"s + static_cast<char>((text.size() + 2) >> 8) + static_cast<char>(text.size() + 2) + text;
  };
  for (const std::string& picture :
       {png_with_chunk("tEXtComment\0"s + fraktaler), png_with_chunk("zTXtcomment\0\0"s + deflated(fraktaler)),
        png_with_chunk("iTXtComment\0\1\0en\0\0"s + deflated("Im: 0\r\nRe: " + re)),
        png_with_chunk("tEXtMetadata\0(view "s + re + " 0 1 1)"),
        "\xff\xd8" + comment("An editor's name") + comment(fraktaler.substr(0, 65533)) +
            comment(fraktaler.substr(65533)) + "\xff\xda"}) {
    EXPECT_EQ(last_moment(scene_from("a.JPEG", picture)).view.anchor.re.text(), re);
    EXPECT_TRUE(refuses([&] { import_bytes(picture.substr(0, 200), "a.png"); }, "a.png:1: ", "damaged"));
  }
  std::vector<std::string> warnings;
  EXPECT_EQ(open_scene(kSeedFolder + "jpg/kalles.jpg", &warnings).formula.lines()[0].text(), "absx negy sqr");
  EXPECT_TRUE(warnings.empty());
  const std::string holiday = png_with_chunk("tEXtComment\0Re: our holiday"s);
  std::istringstream in(holiday);
  EXPECT_EQ(png_texts(in).value().back().text, "Re: our holiday");
  EXPECT_TRUE(refuses([&] { import_bytes(holiday, "a.png"); }, "a.png:1: ", "no scene or location"));
}

TEST(ImportedFormats, AFileWithAnotherNameIsKnownByItsText) {
  for (const char* seed : {"kfr/hybrid.kfr", "toml/hybrid.f3.toml", "xpf/turned.xpf", "par/several.par"}) {
    const std::string text = read_file(kSeedFolder + seed, 1 << 20), yaml = import_bytes(text, "a.txt").yaml;
    EXPECT_EQ(scene_of(yaml).formula, open_scene(kSeedFolder + seed).formula);
    for (const std::string& saved : saved_forms(text)) EXPECT_EQ(import_bytes(saved, "a.txt").yaml, yaml) << seed;
  }
}

TEST(ImportedFormats, TheRestIsRefusedByName) {
  for (const auto& [name, text, words] :
       std::vector<std::array<std::string, 3>>{{"a.upr", "a {\nfractal:\n}", "format of Ultra Fractal"},
                                               {"a.XAF", "(initstate)", "format of XaoS's animations"},
                                               {"a.map", "0 0 0", "under 'palette'"},
                                               {"a.xyz", "a: b: c", "nor is it in a format"},
                                               {"a", "\0\1\2"s, "nor is it in a format"},
                                               {"a.xpf", "(formula 'newton)", "formula that plunge lacks: newton"},
                                               {"a.xpf", "(view 0 0 1 1)(plane 2)", "another plane"},
                                               {"a.xpf", "(view 0 0 1 1)(perturbation 0 0.1)", "does not start at 0"},
                                               {"a.xpf", "(usrform \"exp(z)+c\")", "lacks: exp(z)+c"},
                                               {"a.xpf", "(view 0 0 1)", "needs 4 values"},
                                               {"a.xpf", "(view 0 0 0 0)", "no width"},
                                               {"a.xpf", "(view 0 0 1 1", "ends before"},
                                               {"a.xpf", "view: 1", "out of place"},
                                               {"a.par", "a { type=lambda }", "formula that plunge lacks: lambda"},
                                               {"a.par", "a { type=mandel params=0.1/0 }", "does not start at 0"},
                                               {"a.par", "a { type=mandel invert=1/0/0 }", "inside out"},
                                               {"a.par", "a { type=manzpower params=0/0/2/1 }", "complex power"},
                                               {"a.par", "a { corners=0/1/0/0 }", "no width"},
                                               {"a.par", "a { center-mag=0/0/0 }", "other than 0"},
                                               {"a.par", "a { center-mag=0/0/1", "cut short"},
                                               {"a.par", "no entries", "no entry"},
                                               {"a.par", "a { x=" + std::string(600'000, '/') + "}", "limit"},
                                               {"a.xpf", std::string(600'000, '('), "limit"}})
    EXPECT_TRUE(refuses([name = name, text = text] { import_bytes(text, name); }, name + ":1: ", words)) << words;
}

}  // namespace
}  // namespace plunge
