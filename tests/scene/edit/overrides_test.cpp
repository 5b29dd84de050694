#include "scene/edit/overrides.h"

#include "core/base/text.h"
#include "scene/model/support.h"
#include "scene/syntax/text_tree.h"

namespace plunge {
namespace {

constexpr std::string_view kOverriddenScene = R"(video:
  size: 64x36  # Small.
fractal: tricorn
fade: 2
palette:
  - black
  - white
layers: [{name: Ripples, opacity: 1}, {source: angle}]
captions:
  - text: Hello
keyframes:
  - {time: 0, center: &c [0, 1]}
  - time: 5
    center: *c
)";

Scene overridden(const std::vector<std::string>& overrides) {
  return parse_scene_with(overrides, kOverriddenScene, "s.yaml", {});
}

// The value at a path of keys and indices in a scene's text, with lists and maps written out.
std::string value_at(const Scene& scene, const std::string& path) {
  const std::shared_ptr<const TextTree> root = parse_yaml(scene.text, "");
  const TextTree* node = root.get();
  for (const std::string_view step : words(path, ".")) {
    const auto key = std::ranges::find(node->items, step, [](const auto& item) { return item->text; });
    if (node->kind == TextTree::Kind::kMap && key == node->items.end()) return "missing";
    node = (node->kind == TextTree::Kind::kMap ? key[1] : node->items.at(std::stoi(std::string(step)))).get();
  }
  std::string text = node->text;
  for (const auto& item : node->items) text += item->text + ";";
  return text;
}

TEST(Overrides, ReachEveryKindOfPlace) {
  for (const auto& [option, path, value] : std::vector<std::array<std::string, 3>>{
           {"Video.FPS = 30000/1001", "video", "size;64x36;FPS;30000/1001;"},
           {"render.samples=4", "render.samples", "4"},
           {"fractal.power=3", "fractal", "type;tricorn;power;3;"},
           {"fade.color=#fff", "fade", "in;2;out;2;color;#fff;"},
           {"palette=[black, '#f00', white] # Three.", "palette", "black;#f00;white;"},
           {"palette.2=#123", "palette", "black;white;#123;"},
           {"palette.0=", "palette", "white;"},
           {"layers.ripples.opacity=0.5", "layers.0.opacity", "0.5"},
           {"layers.angle.across.source=depth", "layers.1.across.source", "depth"},
           {"captions[0].text=a: b, \"c\" #1\nlook: neon", "captions.0.text", "a: b, \"c\" #1\nlook: neon"},
           {"captions.1.text=null", "captions.1", "text;null;"},
           {"captions=", "captions", "missing"},
           {"keyframes.-1.center.1=2", "keyframes.1.center", "0;2;"},
           {"keyframes.-1.center.1=2", "keyframes.0.center", "0;1;"},
           {"keyframes.2={time: 1:30}", "keyframes.2.time", "1:30"}})
    EXPECT_EQ(value_at(overridden({option}), path), value) << option;
  EXPECT_EQ(value_at(overridden({"captions=", "captions.0.text=a", "captions.0.text=b"}), "captions.0.text"), "b");
}

TEST(Overrides, KeepTheLinesOfTheFile) {
  const Scene scene = overridden({"video.fps=5", "palette=fire", "ease=true", "captions.0.from=1", "video.crf=9"});
  EXPECT_EQ(scene.finishing.captions.at(0).line, 10);
  EXPECT_EQ(scene.keyframes.at(1).line, 13);
  EXPECT_NE(scene.text.find("# Small."), std::string::npos);
}

TEST(Overrides, AMistakeNamesItsOption) {
  for (const auto& [option, problem] :
       std::vector<std::pair<std::string, std::string>>{{"video.fps", "KEY=VALUE"},
                                                        {"=3", "KEY=VALUE"},
                                                        {"video.fps=fast", "must be a rate"},
                                                        {"video.fsp=30", "did you mean 'fps'"},
                                                        {"musik=", "no key 'musik'"},
                                                        {"keyframes.3.time=9", "no item '3'"},
                                                        {"video.size.width=9", "no parts"},
                                                        {"palette=[black", "not closed"},
                                                        {"keyframes.0.time=9", "must come after"}})
    EXPECT_TRUE(refuses(
        [option = option] {
          overridden({"ease=true", option, "flip=true"});
        },
        "--set \"" + option + "\": ", problem));
  const auto with_own_mistakes = [](const std::vector<std::string>& overrides) {
    return parse_scene_with(overrides, "video:\n  fps: fast\nkeyframes: [{}]\nease: very\n", "s.yaml", {});
  };
  EXPECT_TRUE(refuses([&] { with_own_mistakes({"flip=true"}); }, "s.yaml:2: ", "fps"));
  EXPECT_NO_THROW(with_own_mistakes({"video.fps=1", "ease="}));
}

}  // namespace
}  // namespace plunge
