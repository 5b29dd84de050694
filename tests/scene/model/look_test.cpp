#include <gtest/gtest.h>

#include "scene/colour/look_change.h"
#include "scene/colour/texture.h"
#include "scene/model/support.h"
#include "scene/palettes/looks.h"
#include "scene/palettes/named.h"
#include "scene/plan/timeline.h"

namespace plunge {
namespace {

const std::string kOneView = "\nkeyframes: [{}]";

Look look_at(const std::string& yaml, double time) { return *Timeline(scene_of(yaml)).at(time).look; }

TEST(Looks, ThePrintedTextOfEachIsTheLookItself) {
  for (const NamedLook& look : named_looks())
    EXPECT_EQ(digest_of(scene_of(std::string(look.yaml) + kOneView).look),
              digest_of(scene_of("look: " + std::string(look.name) + kOneView).look))
        << look.name;
}

TEST(Looks, ASceneWithOnlyAPaletteAndALightIsPlain) {
  EXPECT_TRUE(look_at("palette: fire\nlighting: true" + kOneView, 0).is_plain());
}

TEST(Looks, TopLevelKeysGoOverALook) {
  const Look own = scene_of("look: silk" + kOneView).look;
  const Look changed =
      scene_of("look: silk\npalette: fire\nlighting: {slope: 0.2}\nlayers: [{opacity: 0.5}]" + kOneView).look;
  EXPECT_EQ(changed.palette(), named_palette("fire"));
  EXPECT_EQ(changed.lighting.slope, 0.2);
  EXPECT_EQ(changed.lighting.distance, own.lighting.distance);
  ASSERT_EQ(changed.layers.size(), own.layers.size() + 1);
  for (const Layer& layer : changed.layers)
    EXPECT_EQ(layer.follows_palette,
              layer.texture->digest() == Texture(changed.palette(), layer.texture->repeats()).digest());
  EXPECT_FALSE(scene_of("look: relief\nlighting: false" + kOneView).look.lighting.is_on());
}

TEST(Looks, NumbersMoveFromTheLooksOwnValues) {
  const std::string yaml = R"(lighting: {slope: 0.2}
layers: [{source: depth, cycles: 3, opacity: 0.5}, {name: Top, offset: 1, blend: screen}]
keyframes:
  - {time: 0}
  - {time: 4, lighting: {angle: 535, slope: 1}, layers: [{name: depth, opacity: 0.9}]}
  - {time: 8, layers: [{name: TOP, offset: 5}]}
)";
  const Look early = look_at(yaml, 1), late = look_at(yaml, 6);
  EXPECT_DOUBLE_EQ(early.lighting.angle, 235);
  EXPECT_DOUBLE_EQ(early.lighting.slope, 0.4);
  EXPECT_DOUBLE_EQ(early.layers[1].opacity, 0.6);
  EXPECT_EQ(early.layers[1].along.cycles, 3);
  EXPECT_EQ(late.lighting.angle, 535);
  EXPECT_DOUBLE_EQ(late.layers[2].along.offset, 4);
  EXPECT_EQ(look_at("keyframes: [{}, {time: 1, lighting: {angle: 0}}]", 0.5).lighting.slope, 0.7);
}

TEST(Looks, AFadeRunsFromTheLookBeforeOrForItsCrossfade) {
  const std::string yaml = R"(palette: fire
keyframes:
  - {time: 0}
  - {time: 4, palette: gray}
  - {time: 10, look: relief, crossfade: 2}
)";
  EXPECT_EQ(look_at(yaml, 1).fade, 0.25);
  EXPECT_EQ(look_at(yaml, 1).next->layers[0].texture->digest(), Texture(*named_palette("gray"), true).digest());
  EXPECT_EQ(digest_of(look_at(yaml, 4)), digest_of(look_at(yaml, 8)));
  EXPECT_EQ(look_at(yaml, 9).fade, 0.5);
  EXPECT_EQ(look_at(yaml, 9).lighting.slope, scene_of("look: relief" + kOneView).look.lighting.slope / 2);
  EXPECT_EQ(look_at(yaml, 10).fade, 0);
  const auto between = [&](double from, double to) { return change(look_at(yaml, from), look_at(yaml, to), {}); };
  EXPECT_EQ(between(5, 7), 0);
  EXPECT_LT(between(3.9, 4.1), 1);
  EXPECT_GT(between(0, 4), 1);
}

TEST(Looks, OnlyLengthsInPixelsChangeWithTheZoom) {
  const auto per_octave = [](const std::string& source) {
    const Look look = look_at("layers: [{transfer: log, source: " + source + "}]" + kOneView, 0);
    return change(look, look, {.octaves = 1, .degrees = 90});
  };
  EXPECT_EQ(per_octave("depth"), 0);
  EXPECT_EQ(per_octave("angle"), 0);
  EXPECT_NEAR(per_octave("distance"), std::log(2) / 0.01, 1);
}

TEST(Looks, AHiddenLayerNeedsNoChannel) {
  EXPECT_FALSE(look_at("layers: [{source: depth}, {}]" + kOneView, 0).channels().has(Channel::kGradient));
  EXPECT_TRUE(look_at("layers: [{source: depth}, {opacity: 0.9}]" + kOneView, 0).channels().has(Channel::kGradient));
}

TEST(Looks, AFormulaAsksOnlyForTheChannelsThatItUses) {
  EXPECT_EQ(look_at("layers: [{let: {a: depth, b: stripe}, source: b + count, mask: x}]" + kOneView, 0).channels(),
            Channels{Channel::kStripe});
}

TEST(Looks, ALightFollowsTheLightingUnlessItHasAnAngle) {
  const Look look = look_at(R"(layers: [{light: {}}, {name: fixed, light: {angle: 10}}, {name: keyed, light: {}}]
keyframes: [{lighting: {angle: 100}}, {time: 2, lighting: {angle: 200}, layers: [{name: keyed, angle: 35, slope: 0.1}]}])",
                            1);
  EXPECT_EQ(look.lighting.slope, 0);
  EXPECT_EQ(look.layers[1].light.value().angle, 150);
  EXPECT_EQ(look.layers[2].light.value().angle, 10);
  EXPECT_EQ(look.layers[3].light.value().angle, 85);
  EXPECT_DOUBLE_EQ(look.layers[3].light.value().slope, 0.4);
}

TEST(Looks, KeyframesShareTheirTextures) {
  const Scene scene = scene_of(
      "keyframes: [{}, {time: 1, look: mosaic, palette: fire}, {time: 2, palette: abyss}, {time: 3, palette: fire}]");
  for (const size_t layer : {0, 1})
    EXPECT_EQ(scene.keyframes[1].look->layers[layer].texture, scene.keyframes[3].look->layers[layer].texture);
  // A table outlives its last user only until others have taken its place.
  const std::weak_ptr<const BlurredPalette> table = scene.keyframes[1].look->layers[0].texture->colours();
  for (int i = 0; i < 50; ++i) Texture(Palette{{{0, {i / 50.0, 0, 0}}}}, true).colours();
  EXPECT_TRUE(table.expired());
}

TEST(Looks, MistakesAreRefusedAtTheirLine) {
  const std::vector<std::pair<std::string, std::string>> top_level = {
      {"look: slik", "did you mean 'silk'"},
      {"layers: [{source: strip}]", "did you mean 'stripe'"},
      {"layers: [{opacity: 2}]", "from 0 to 1"},
      {"layers: {source: count}", "a list"},
      {"layers: [{image: star}]", "did you mean 'stars'"},
      {"layers: [{image: absent.png}]", "not there"},
      {"layers: [{image: stars, palette: fire}]", "remove one"},
      {"layers: [{image: stars, blend: emboss}]", "from a palette"},
      {"layers: [{waves: {hue: []}}]", "periods"},
      {"layers: [{source: multiplier, across: angle}]", "inside"},
      {"layers: [{mask: period > 0}]", "inside"},
      {"layers: [{mask: 2 * sin(cuont)}]", "character 9"},
      {"layers: [{mask: max(x, y)}]", "in quotes"},
      {"layers: [{mask: bass}]", "music"},
      {"layers: [{mask: total(x)}]", "whole frame"},
      {"layers: [{let: {a: b, b: 1}}]", "'b' is not known"},
      {"layers: [{let: {depth: 1}}]", "a meaning already"},
      {"layers: [{color: [1, 0]}]", "three formulas"},
      {"layers: [{color: white, palette: fire}]", "does not apply"},
      {"layers: [{light: {}, blend: add}]", "does not apply"},
      {"look: absent.yaml", "not there"},
      {"layers: [{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}]", "at most 16"}};
  for (const auto& mistake : top_level)
    EXPECT_TRUE(refuses([&] { scene_of("flip: true\n" + mistake.first + kOneView); }, "s.yaml:2:", mistake.second));
  const std::vector<std::pair<std::string, std::string>> keyframe = {
      {"layers: [{name: dept, offset: 1}]", "did you mean 'depth'"},
      {"layers: [{name: depth}, {name: depth}]", "twice"},
      {"layers: [{name: depth, angle: 1}]", "does not apply"},
      {"crossfade: 1", "names a look or a palette"},
      {"look: silk, crossfade: 3", "at most 2"}};
  for (const auto& mistake : keyframe)
    EXPECT_TRUE(
        refuses([&] { scene_of("layers: [{source: depth}]\nkeyframes:\n- {}\n- {time: 2, " + mistake.first + "}"); },
                "s.yaml:4:", mistake.second));
  EXPECT_TRUE(refuses([] { scene_of("fractal: buddhabrot\nlook: silk" + kOneView); }, "s.yaml:2:", "Buddhabrot"));
}

}  // namespace
}  // namespace plunge
