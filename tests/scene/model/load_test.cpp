#include <fstream>

#include "core/base/files.h"
#include "core/base/text.h"
#include "scene/model/keys.h"
#include "scene/model/schema.h"
#include "scene/model/starter.h"
#include "scene/model/support.h"
#include "scene/palettes/named.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

std::string source_file(const std::string& name) { return read_file(PLUNGE_SOURCE_DIR "/" + name, 1 << 20); }

TEST(Load, ReadsEveryKey) {
  const Scene scene = scene_of(source_file("tests/fuzz/seeds/scene/every-key.yaml"));
  EXPECT_EQ(scene.video.size, (Size{640, 360}));
  EXPECT_TRUE(scene.video.size_place.ends_with(":2: video.size: "));
  EXPECT_EQ(scene.video.fps, (FrameRate{30000, 1001}));
  EXPECT_TRUE(scene.video.codec == Codec::kAv1 && scene.video.crf == 30 && scene.video.preset == "slow");
  EXPECT_TRUE(scene.render.samples == 4 && scene.render.pixelation == 1.5 && scene.render.shutter == 180);
  EXPECT_TRUE(scene.formula.family.conjugate && scene.formula.power == 3 && scene.julia_view == JuliaView::kInset);
  EXPECT_EQ(scene.look,
            (Look{{Layer::of_palette({{{0, {0, 0, 0}}, {0.25, {1, 128 / 255.0, 0}}}})}, {0.5, 45, 2, 1}, {0, 0, 1}}));
  EXPECT_TRUE(scene.flip && scene.ease && scene.bounce && scene.finishing.depth_counter);
  EXPECT_TRUE(scene.finishing.fade_in == 1 && scene.finishing.fade_out == 2);
  const Caption& caption = scene.finishing.captions.at(0);
  EXPECT_TRUE(caption.text == "Hello" && caption.from == 1 && caption.to == 2.5 &&
              caption.place == Caption::Place::kTop);
  const Keyframe &second = scene.keyframes.at(1), &third = scene.keyframes.at(2);
  EXPECT_EQ(second.time, 5);  // Ten octaves at two a second.
  EXPECT_EQ(second.center, (Point{number("0.1000000000000000000000000000001"), number("1e-5")}));
  EXPECT_TRUE(second.radius == FloatExp(1, -9) && second.ease == false && second.line == 20);
  EXPECT_TRUE(third.time == 90 && third.fly && third.numbers.at("dwell") == 17'000'000 &&
              third.numbers.at("palette_offset") == 0.5);
  EXPECT_EQ(third.center, scene.keyframes[0].center);
  EXPECT_NEAR(third.radius.value_or(1).log10(), -1000, 1e-9);
}

TEST(Load, ReadsDensitiesAndShortForms) {
  const DensitySettings density =
      scene_of(source_file("tests/fuzz/seeds/scene/nebula.yaml")).density.value_or(DensitySettings());
  EXPECT_TRUE(density.kind == DensitySettings::Kind::kNebulabrot && density.dwells[2] == 9);
  EXPECT_TRUE(density.exposure == -1 && density.seed == 7);
  const Scene scene =
      scene_of("Fractal: Burning Ship\nlighting: Yes\nfade: 2s\nvideo: {codec: H.265, size: 4K}\nkeyframes: [{}]");
  EXPECT_TRUE(scene.formula.family.name == "burning_ship" && scene.look.lighting.slope == 0.7 &&
              scene.finishing.fade_in == 2);
  EXPECT_TRUE(scene.video.codec == Codec::kH265 && scene.video.size.width == 3840);
  EXPECT_EQ(scene.look.palette(), named_palette("ultrafrac"));
}

TEST(Load, StartsTracksFromTheFractal) {
  const Scene morph = scene_of(source_file("tests/fuzz/seeds/scene/morph.yaml"));
  EXPECT_TRUE(morph.keyframes[0].numbers.at("power") == 2 && morph.keyframes[0].julia == morph.formula.julia);
  const Scene bare = scene_of("keyframes: [{time: 0}, {time: 1, power: 3, julia: [0, 1]}]");
  EXPECT_TRUE(bare.formula.power == 3 && bare.formula.julia == (Point{{}, number("1")}));
}

TEST(Load, ReadsTextHoweverItWasSaved) {
  const std::string text = "keyframes:\n  - {time: 0, radius: 2}\n";
  for (const std::string& saved : saved_forms(text)) EXPECT_EQ(scene_of(saved).text, text);
  EXPECT_EQ(scene_of("```yaml\nkeyframes:\n\u00A0\u00A0-\u00A0time:\u00A03\n```").keyframes[0].line, 3);
  EXPECT_EQ(decode_text("f\xFCr \x80", ""), "f\u00FCr \u20AC");
  EXPECT_EQ(scene_of("{\n\t\"keyframes\": [\n\t\t{\"time\": 3}\n\t]\n}").keyframes[0].time, 3);
}

TEST(Load, ReadsEverySpellingOfAHybrid) {
  const auto formula_of = [](const std::string& fractal) { return scene_of(fractal + "\nkeyframes: [{}]").formula; };
  const Formula formula = formula_of("fractal: {hybrid: [Celtic, {type: tricorn, power: 3}], julia: [0, 1]}");
  EXPECT_EQ(formula, formula_of("fractal: {julia: [0, 1], hybrid: [{opcodes: SQR absx add},"
                                "{opcodes: negy store sqr mul}, celtic, {power: 3, type: tricorn}]}"));
  EXPECT_TRUE(formula.phases() == 2 && formula.julia && std::abs(formula.power - std::sqrt(6)) < 1e-15);
  EXPECT_EQ(formula_of("fractal: {hybrid: [{opcodes: absx absy sqr}]}"), formula_of("fractal: burning_ship"));
  EXPECT_EQ(formula_of("fractal: {hybrid: [{opcodes: sqr mul}]}"), formula_of("fractal: {power: 3}"));
  // A float's right angle is a little too large.
  const Opcode turn = formula_of("fractal: {hybrid: [{opcodes: 'rot{90} sqr'}]}").hybrid[0].opcodes()[0];
  EXPECT_EQ(turn.turn, std::complex(-0x1.777a5cp-25F, 1.0F));
}

TEST(Load, NamesTheLineAndTheCureOfEachMistake) {
  const std::string start = "keyframes:\n  - {time: 0, radius: 1, dwell: 9}\n";
  // Each follows `start`, and is wrong on its first line.
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"  - {time: 1, raduis: 1}", "did you mean 'radius'"},
           {"  - {time: 1, iterations: 1}", "did you mean 'dwell'"},
           {"fps: 30", "belongs under 'video'"},
           {"  - {time: 1, flip: true}", "top level"},
           {"  - {time: 1, radius: 1,5}", "decimal point"},
           {"  - {time: 1, radius: 0}", "above 0"},
           {"  - {time: 1, radius: 1e30}", "write zoom"},
           {"  - {time: 1, radius: 1, zoom: 2}", "remove one"},
           {"  - {time: 1, center: [1e9, 0]}", "center"},
           {"  - {time: 1, center: [0, 0], centre: [0, 0]}", "twice"},
           {"  - {time: 1, dwell: 2.5}", "whole number"},
           {"  - {time: 1, dwell: auto}", "all numbers or all auto"},
           {"  - {time: 0}", "must come after"},
           {"  - {time: '1:75'}", "m:ss"},
           {"  - {radius: 2}", "needs a time"},
           {"  - {speed: 1, center: [0, 0]}", "does not zoom"},
           {"  - {speed: 0.001, radius: 1e-9999}", "longer than"},
           {"  - {time: 1, fly: true}", "ends a move"},
           {"  - {time: 1, power: 0.5}", "above 1 or below -1"},
           {"  - {time: 1, power: -2}\nfractal: {power: 2}", "gap"},
           {"  - {time: 1, zoom: 1e12}\nfractal: {power: 2.5}", "too deep"},
           {"  - {time: 1, radius: 1e-12, power: 3}\nfractal: {power: 2}", "too deep"},
           {"  - {time: 1, radius: 1e-7}\nfractal: buddhabrot", "too deep"},
           {"\t- {time: 1}", "tab"},
           {"  - {time: 1", "not closed"},
           {"fractal: {hybrid: []}", "at least one line"},
           {"fractal: {hybrid: tricorn}", "a list"},
           {"fractal: {hybrid: [tricon]}", "did you mean 'tricorn'"},
           {"fractal: {hybrid: [[]]}", "a type such as"},
           {"fractal: {hybrid: [{power: 2.5}]}", "whole number"},
           {"fractal: {hybrid: [{power: 1}]}", "never raises"},
           {"fractal: {hybrid: [{opcodes: sqrt}]}", "did you mean 'sqr'"},
           {"fractal: {hybrid: [{opcodes: add sqr}]}", "before its end"},
           {"fractal: {hybrid: [{opcodes: sqr rot 5}]}", "in braces"},
           {"fractal: {hybrid: [{opcodes: sqr sqr sqr sqr sqr sqr mul}]}", "above 64"},
           {"fractal: {hybrid: [{opcodes: sqr, power: 3}]}", "remove one"},
           {"fractal: {hybrid: [celtic], type: buddhabrot}", "beside hybrid"},
           {"  - {time: 1, power: 2}\nfractal: {hybrid: [celtic, buffalo]}", "does not apply to a hybrid"},
           {"fractal: {exposure: 1}", "applies only"},
           {"fractal: {type: mandlebrot}", "did you mean 'mandelbrot'"},
           {"video: {size: 1000001x1}", "video.size"},
           {"video: {codec: h264, crf: 60}", "at most 51"},
           {"render: {pixelation: 1}", "from 1.1 to 4"},
           {"palette: #ff0000", "quotes"},
           {"palette: fier", "did you mean 'fire'"},
           {"palette: absent.map", "not there"},
           {"palette: [{at: 0.5, color: white}, {at: 0, color: black}]", "in order"},
           {"music: absent.mp3", "not there"},
           {"captions: [{text: a, from: 2, to: 1}]", "later"},
           {"captions: [{from: 2}]", "needs 'text'"},
           {"version: 2\nnovelty: 1", "upgrade"},
           {"inside: &a [*a]", "alias"},
           {"--- {keyframes: []}", "second document"},
           {"inside: " + std::string(100, '['), "nested"}})
    EXPECT_TRUE(refuses([&, text = text] { scene_of(start + text); }, "s.yaml:3: ", words)) << text;
  EXPECT_TRUE(refuses([] { scene_of(""); }, "s.yaml:1: ", "keyframes"));
  EXPECT_TRUE(refuses([] { scene_of(","); }, "s.yaml:1: ", "YAML"));
  EXPECT_TRUE(refuses([] { scene_of(std::string("\x89PNG\r\n\0\0", 8)); }, "s.yaml:1: ", "not a text file"));
}

TEST(Load, KeepsAConfinedSceneToItsFolder) {
  const fs::path root = fs::path(testing::TempDir()) / ("plunge-load-" + std::to_string(getpid())),
                 folder = root / "in";
  fs::create_directories(folder);
  for (const fs::path& file : {root / "out.map", folder / "in.map"}) std::ofstream(file) << "255 0 0\n";
  fs::create_symlink(root / "out.map", folder / "link.map");
  const auto load = [&](const std::string& key, const std::string& file, FileAccess access) {
    return parse_scene(key + ": " + file + "\nkeyframes: [{}]", "s.yaml", folder, access);
  };
  EXPECT_EQ(load("palette", "in.map", FileAccess::kInsideFolder).look.palette().at(0), (Srgb{1, 0, 0}));
  EXPECT_EQ(load("music", "../out.map", FileAccess::kAnywhere).finishing.music.value_or(Music()).file,
            folder / "../out.map");
  for (const char* key : {"palette", "music"})
    for (const std::string& file :
         std::vector<std::string>{"../out.map", "..\\out.map", "link.map", root / "out.map", "absent/../link.map"})
      EXPECT_TRUE(refuses([&] { load(key, file, FileAccess::kInsideFolder); }, "s.yaml:1: ", "")) << file;
  fs::remove_all(root);
}

TEST(Parse, ReadsValuesAsPeopleTypeThem) {
  EXPECT_EQ(parse_number("\u22121 000.5"), number("-1000.5"));
  EXPECT_EQ(parse_number("0.1234567 890123"), number("0.1234567890123"));
  for (const char* bad : {"", "1 5", "nan", "0x10", "1e", "1,5"}) EXPECT_FALSE(parse_number(bad)) << bad;
  EXPECT_EQ(parse_size("320 \u00D7 180"), (Size{320, 180}));
  EXPECT_EQ(parse_time("1:01:01.5"), 3661.5);
  for (const char* bad : {"-1", "-0:30", "1:60", "1.5:00", "1:2:3:4", ":"}) EXPECT_FALSE(parse_time(bad)) << bad;
  EXPECT_EQ(parse_frame_rate("29.97"), (FrameRate{2997, 100}));
  EXPECT_EQ(parse_frame_rate("120/2"), (FrameRate{60, 1}));
  for (const char* bad : {"0", "-1", "1/0", "1e300", "fast"}) EXPECT_FALSE(parse_frame_rate(bad)) << bad;
  EXPECT_EQ(time_text(3599.999), "1:00:00");
}

TEST(Starter, LoadsWithItsSuggestionsTaken) {
  EXPECT_EQ(scene_of(std::string(starter_scene())).keyframes.size(), 2U);
  std::vector<std::string> lacking;
  std::string all(starter_scene());
  for (const Key& key : scene_keys().keys)
    all = replaced(all, "\n# " + std::string(key.name), "\n" + std::string(key.name));
  EXPECT_TRUE(parse_scene(all, "s.yaml", {}, FileAccess::kNone, &lacking).bounce);
}

TEST(Docs, HoldThePresentSchema) {
  EXPECT_TRUE(source_file("docs/scene.schema.json") == scene_schema()) << "run scripts/generate-docs";
}

TEST(Docs, NameEveryPalette) {
  const std::string reference = source_file("docs/reference/scenes.md");
  for (const std::string_view name : palette_names())
    EXPECT_NE(reference.find("`" + std::string(name) + "`"), std::string::npos) << name;
}

}  // namespace
}  // namespace plunge
