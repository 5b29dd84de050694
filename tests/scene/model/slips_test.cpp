#include <fmt/format.h>

#include "scene/model/support.h"

namespace plunge {
namespace {

constexpr std::string_view kQuotedScene = R"(inside: "#102030"
video: {size: '64x36', fps: 2}
palette: ["#000000", '#ffffff',
          "#ff0000"]
captions:
  - text: "Hello"
    color: '#ff8800'
  - {text: 'World', from: 1}
  # It's the user's "comment" [too.
  - text: "Bye"
keyframes:
  - {time: 0, center: [0, 1]}
  - time: '0:01'
    center: [0, 0]
look: "neon"
)";

TEST(YamlSlips, EveryLostClosingMarkIsBlamedOnTheLineThatOpensIt) {
  const std::string whole(kQuotedScene);
  scene_of(whole);
  int tried = 0;
  for (size_t at = 0; at < whole.size(); ++at) {
    const bool closes_quote = (whole[at] == '"' || whole[at] == '\'') && whole.find_first_of(",]\n", at) == at + 1;
    if (!closes_quote && whole[at] != ']' && whole[at] != '}') continue;
    const int64_t line = 1 + std::ranges::count(whole.substr(0, at), '\n');
    const std::string text = std::string(whole).erase(at, 1);
    const std::string place = fmt::format("s.yaml:{}: ", line == 4 && !closes_quote ? 3 : line);
    EXPECT_TRUE(refuses([&] { scene_of(text); }, place, "not closed")) << text;
    ++tried;
  }
  EXPECT_EQ(tried, 17);
}

TEST(YamlSlips, AreBlamedOnTheirOwnLine) {
  for (const char* text :
       {"ease: true\ninside: \"#102030\nkeyframes:\n  - {time: 0}\nlook: neon\"\n",
        "captions:\n  - text: 'one\n  - text: two'\nkeyframes: [{}]", "captions:\n  - text: \"one\\\"\nkeyframes: [{}]",
        "video:\n  size 64x36\n  fps: 2\nkeyframes: [{}]", "video:\n  size:64x36\n  fps: 2\nkeyframes: [{}]",
        "ease: true\nkeyframes\n  - time: 0\n", "keyframes:\n  -time: 0\n   zoom: 1\n",
        "keyframes: [\n  {time: 0,\n  {time: 1},\n]\n", "keyframes: [\n  time: 0},\n  {time: 1},\n]\n",
        "ease: true\npalette: [#ff0000, #00ff00]\nkeyframes:\n  - time: 0\n"})
    EXPECT_TRUE(refuses([&] { scene_of(text); }, "s.yaml:2: ", "")) << text;
}

TEST(YamlSlips, TextThatOnlyLooksLikeOneIsRead) {
  for (const auto& [written, meant] : std::vector<std::pair<std::string, std::string>>{
           {"rock\n      'n roll [live", "rock 'n roll [live"},
           {"|\n      \"Note: {\n\n      - it's\n", "\"Note: {\n\n- it's"},
           {"\"One\n      Note: two\"", "One Note: two"},
           {"\"One\ntwo\"", "One two"},
           {"'it''s \\ud83d\\ude04'", "it's \\ud83d\\ude04"},
           {R"("\ud83d\uDE04\uD840\udc00 \\ud83d \u00e9\/\_a")", "\U0001F604\U00020000 \\ud83d \u00e9/\u00A0a"}})
    EXPECT_EQ(scene_of("captions:\n  - text: " + written + "\nkeyframes: [{}]").finishing.captions.at(0).text, meant);
  EXPECT_TRUE(refuses([] { scene_of("\ninside: \"\\ud83d\""); }, "s.yaml:2: ", "half of a letter"));
}

TEST(KeyAdvice, SendsAKeyElsewhereOnlyIfItWouldDoWhatWasMeant) {
  for (const auto& [text, advice] : std::vector<std::pair<std::string, std::string>>{
           {"keyframes: [{offset: 0.5}]", "did you mean 'palette_offset'"},
           {"keyframes: [{scale: 100}]", "did you mean 'zoom'"},
           {"keyframes: [{angle: 90}]", "did you mean 'rotation'"},
           {"keyframes: [{size: 0.1}]", "did you mean 'radius'"},
           {"keyframes: [{size: 64x36}]", "'size' belongs under 'video'"},
           {"keyframes: [{name: start}]", "choose from"},
           {"keyframes: [{fade: 1}]", "did you mean 'crossfade'"},
           {"offset: 0.5", "'palette_offset' belongs under 'keyframes'"},
           {"blend: add", "'blend' belongs under 'layers'"},
           {"opacity: 0.5", "choose from"},
           {"image: logo.png", "choose from"},
           {"preset: neon", "did you mean 'look'"},
           {"preset: slow", "'preset' belongs under 'video'"},
           {"font: Serif", "did you mean 'caption_style'"},
           {"fade_in: 1", "did you mean 'fade'"},
           {"keyframes: [{}]\ncaptions: [{text: a, start: 1}]", "did you mean 'from'"},
           {"keyframes: [{}]\ncaptions: [{text: a, rotation: 9}]", "choose from"},
           {"keyframes: [{}]\ncaptions: [{text: a, fade: 1}]", "choose from"},
           {"keyframes: [{}]\nmusic: {file: a, captions: []}", "top level"}})
    EXPECT_TRUE(refuses([text = text] { scene_of(text); }, "s.yaml:", advice)) << text;
}

}  // namespace
}  // namespace plunge
