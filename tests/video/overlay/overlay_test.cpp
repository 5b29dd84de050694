#include "video/overlay/overlay.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "scene/model/choices.h"
#include "scene/palettes/bitmap.h"
#include "video/encode/pictures.h"
#include "video/overlay/caption_layout.h"
#include "video/overlay/label.h"

namespace plunge {
namespace {

constexpr Size kFrameSize{320, 180};
constexpr Srgb kGrey{0.5, 0.5, 0.5};

// Ten seconds at ten frames a second.
Scene scene_with(const Finishing& finishing, FloatExp last_radius = 1e-20) {
  Scene scene{.name = "test", .text = "", .video = {.size = kFrameSize, .fps = {10, 1}}, .finishing = finishing};
  scene.keyframes = {{.time = 0, .radius = 2}, {.time = 10, .radius = last_radius}};
  return scene;
}

Picture finished(const Scene& scene, int64_t frame, Srgb background = kGrey) {
  Picture picture = flat(kFrameSize, background);
  Overlay(scene, Timeline(scene)).apply(frame, picture);
  return picture;
}

// Where an image is much brighter or darker than its background.
struct Marks {
  explicit Marks(const Picture& picture, Srgb background = kGrey) {
    for (int y = 0; y < picture.size().height; ++y) {
      for (int x = 0; x < picture.size().width; ++x) {
        if (std::abs(exact_srgb(picture.row(y)[x].g) - background.g) < 0.3) continue;
        ++count;
        left = std::min(left, x), right = std::max(right, x), top = std::min(top, y), bottom = std::max(bottom, y);
      }
    }
  }
  int count = 0, left = INT32_MAX, right = 0, top = INT32_MAX, bottom = 0;
};

TEST(Overlay, FadesRunFromBlackAndToBlack) {
  const Scene scene = scene_with({.fade_in = 1, .fade_out = 2});
  for (const auto& [frame, share] : {std::pair(0, 0.0), {5, 0.5}, {10, 1.0}, {80, 1.0}, {95, 0.25}, {100, 0.0}})
    EXPECT_NEAR(exact_srgb(finished(scene, frame).row(9)[9].g), 0.5 * share, 0.03) << frame;
}

TEST(Overlay, ACaptionShowsInItsTimeAndPlaceOnAnyBackground) {
  const Scene scene = scene_with({.captions = {{"Über %s {}", 2, 4}}});
  EXPECT_TRUE(finished(scene, 19) == flat(kFrameSize, kGrey));
  EXPECT_TRUE(finished(scene, 41) == flat(kFrameSize, kGrey));
  for (const Srgb background : {Srgb{}, Srgb{1, 1, 1}}) {
    const Marks marks(finished(scene, 30, background), background);
    EXPECT_GT(marks.count, 50);
    EXPECT_NEAR(marks.left + marks.right, kFrameSize.width, 4);
    EXPECT_GT(marks.top, kFrameSize.height * 3 / 4);
  }
}

TEST(Overlay, LongCaptionsWrapAndStayInTheFrame) {
  std::string words;
  for (int i = 0; i < 150; ++i) words += "seahorse ";
  for (const std::string& text : {words, std::string(300, 'W')}) {
    const Marks marks(finished(scene_with({.captions = {{text, 0, 10}}}), 0));
    EXPECT_GT(marks.bottom - marks.top, 60);
    EXPECT_TRUE(marks.left > 10 && marks.right < kFrameSize.width - 10 && marks.top > 5 &&
                marks.bottom < kFrameSize.height - 5);
  }
}

TEST(Overlay, ACaptionKeepsOneRoomThatNoOtherHas) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 10; ++trial) {
    Finishing finishing;
    for (int i = 0; i < 6; ++i) {
      const double from = static_cast<double>(random() % 80) / 10;
      finishing.captions.push_back(
          {"H", from, from + 2, static_cast<Caption::Place>(trial % 3), {.size = 20.0 + 9 * i}});
    }
    const std::vector<PlacedCaption> placed = lay_out_captions(finishing, {{10, 1}, 101}, kFrameSize);
    for (size_t a = 0; a < placed.size(); ++a) {
      for (size_t b = 0; b < a; ++b) {
        if (std::abs(finishing.captions[a].from - finishing.captions[b].from) > 1.85) continue;
        EXPECT_TRUE(placed[a].box.top > placed[b].box.bottom() - 1e-6 ||
                    placed[b].box.top > placed[a].box.bottom() - 1e-6);
      }
    }
  }
  const Scene both = scene_with({.captions = {{" ", 0, 3}, {"H", 2, 6}}});
  EXPECT_TRUE(finished(both, 25) == finished(both, 40));
  const auto digest = [](const Scene& scene) { return Overlay(scene, Timeline(scene)).digest({40, 41}); };
  EXPECT_NE(digest(both), digest(scene_with({.captions = {{" ", 0, 2}, {"H", 2, 6}}})));
  EXPECT_EQ(digest(scene_with({.captions = {{"H", 2, 6}}})),
            digest(scene_with({.captions = {{" ", 0, 2}, {"H", 2, 6}}})));
}

TEST(Overlay, AWideWordShrinksAndStaysWhole) {
  for (const auto& [words, lines] :
       {std::pair("MANDELBROT", 1), {"MANDELBROT MANDELBROT", 2}, {"Donaudampfschiffahrt", 1}}) {
    const TextExtent extent = measure({.words = words, .em = 30, .most_width = 90, .most_height = 170});
    EXPECT_NEAR(extent.height / extent.em, 1.2 * lines, 0.05) << words;
    EXPECT_TRUE(extent.width > 80 && extent.width <= 90) << words;
  }
}

TEST(Overlay, CaptionsThatClashAreWarnedOf) {
  using enum Caption::Place;
  const auto warnings = [](const Finishing& finishing) {
    return fmt::format("{}", fmt::join(caption_warnings(scene_with(finishing)), "\n"));
  };
  const Caption tall{"H", 0, 4, kBottom, {.size = 500}, 7}, later{"H", 4, 8, kMiddle, {.size = 500}, 8};
  EXPECT_EQ(warnings({.depth_counter = true, .captions = {tall, later, {"a", 0, 3, kTop}, {"b", 0, 3, kTop}}}), "");
  EXPECT_NE(warnings({.captions = {tall, tall}}).find("out of the picture"), std::string::npos);
  EXPECT_NE(warnings({.captions = {tall, {"a", 3, 4, kMiddle}}}).find("over the one on line 7"), std::string::npos);
  const Caption wide{"WWWWWW", 0, 4, kBottom, {.size = 300}};
  EXPECT_NE(warnings({.depth_counter = true, .captions = {wide, wide, wide}}).find("depth counter"), std::string::npos);
}

TEST(Overlay, TheCounterReadsTheMagnificationAtAnyDepth) {
  const FloatExp deep = Decimal::parse("2.0004e-1000").value_or(Decimal()).to_floatexp();
  for (const auto& [radius, text] : {std::pair(FloatExp(0.16), "× 12.5"), {8e-7, "× 2.50e6"}, {deep, "× 1.00e1000"}}) {
    Picture wanted = flat(kFrameSize, kGrey);
    draw_label(wanted, {.text = text, .height = 0.034 * 180, .x = 0.04 * 180, .y = 0.04 * 180, .monospace = true});
    EXPECT_TRUE(finished(scene_with({.depth_counter = true}, radius), 100) == wanted) << text;
  }
}

TEST(Overlay, TheDigestChangesOnlyWhereFramesDo) {
  const auto digest = [](const Finishing& finishing, Range frames) {
    const Scene scene = scene_with(finishing);
    return Overlay(scene, Timeline(scene)).digest(frames);
  };
  const Finishing a{.captions = {{"a", 6, 7}}, .fade_out = 1}, b{.captions = {{"b", 6, 7}}, .fade_out = 1};
  EXPECT_EQ(digest(a, {0, 50}), digest({}, {0, 50}));
  EXPECT_NE(digest(a, {50, 80}), digest(b, {50, 80}));
  EXPECT_EQ(digest(a, {80, 101}), digest(b, {80, 101}));
  EXPECT_NE(digest(a, {80, 101}), digest({}, {80, 101}));
}

TEST(Overlay, ACaptionHasItsSizeAndColourOnAnyBackground) {
  const auto block = [](CaptionStyle style, Srgb background) {
    return finished(scene_with({.captions = {{"█", 0, 10, Caption::Place::kMiddle, std::move(style)}}}), 0, background);
  };
  for (const Srgb colour : {Srgb{1, 0.5, 0}, Srgb{0, 0, 0.25}}) {
    const Pixel middle = block({.size = 300, .colour = colour}, kGrey).row(90)[160];
    EXPECT_NEAR(exact_srgb(middle.r), colour.r, 0.01);
    EXPECT_NEAR(exact_srgb(middle.g), colour.g, 0.01);
    EXPECT_NEAR(exact_srgb(middle.b), colour.b, 0.01);
  }
  EXPECT_GT(Marks(block({.size = 300, .colour = {}}, {}), {}).count, 100) << "black on black needs a light halo";
  // DejaVu's full block is 0.79 ems wide, and a size of 360 is 60 pixels here.
  const Marks marks(block({.size = 360}, {}), {});
  EXPECT_NEAR(marks.right - marks.left + 1, 0.79 * 60, 2);
}

TEST(Overlay, TheDigestHoldsEachPartOfAStyle) {
  for (const bool pins_usual_fonts : {true, false}) {
    std::set<Digest> digests;
    for (const CaptionStyle& style : {CaptionStyle{},
                                      {.font = "DejaVu Serif"},
                                      {.size = 55},
                                      {.colour = {1, 1, 0}},
                                      {.opacity = 0.5},
                                      {.box = CaptionBox()}}) {
      Scene scene = scene_with({.captions = {{.text = "a", .to = 10, .style = style}}});
      scene.finishing.pins_usual_fonts = pins_usual_fonts;
      digests.insert(Overlay(scene, Timeline(scene)).digest({0, 9}));
    }
    EXPECT_EQ(digests.size(), 6);
  }
}

// Red on the left. The right is a fine check of white and of a green that is wholly transparent.
Caption logo_at(Caption::Place place, CaptionStyle style, Size size = {400, 200}) {
  Bitmap bitmap{.stored = size};
  for (int i = 0; i < size.area(); ++i) {
    const int x = i % size.width, y = i / size.width;
    using Rgba = Bitmap::Rgba;
    bitmap.pixels.push_back(2 * x < size.width ? Rgba{255, 0, 0, 255}
                            : (x + y) % 2 == 0 ? Rgba{255, 255, 255, 255}
                                               : Rgba{0, 255, 0, 0});
  }
  return {.to = HUGE_VAL, .place = place, .style = std::move(style), .image = std::make_shared<Bitmap>(bitmap)};
}

TEST(Overlay, ALogoStandsAtEachOfNinePlaces) {
  for (const auto& [name, place] : kCaptionPlaceChoices) {
    const Marks marks(finished(scene_with({.captions = {logo_at(place, {.size = 240})}}), 100, {1, 1, 1}), {1, 1, 1});
    const auto has = [word = name](const char* part) { return word.find(part) != std::string_view::npos; };
    EXPECT_EQ(marks.left, has("left") ? 7 : has("right") ? 320 - 7 - 80 : 120) << name;
    EXPECT_EQ(marks.top, has("top") ? 7 : has("bottom") ? 180 - 7 - 40 : 70) << name;
    EXPECT_EQ(marks.count, 40 * 40) << name;
  }
}

TEST(Overlay, ALogoIsFilteredByItsAlphaAndStandsOnItsBox) {
  const CaptionStyle style{.size = 240, .opacity = 0.5, .box = CaptionBox{{0, 0, 1}, 1}};
  const Picture plain = finished(scene_with({.captions = {logo_at(Caption::Place::kMiddle, {.size = 240})}}), 0, {});
  for (int x = 162; x < 200; ++x) {
    const Pixel pixel = plain.row(90)[x];
    EXPECT_NEAR(exact_srgb(pixel.r), 0.5, 0.06);
    EXPECT_NEAR(pixel.g, pixel.r, 1e-6) << "a transparent pixel has no colour";
  }
  const Picture boxed = finished(scene_with({.captions = {logo_at(Caption::Place::kMiddle, style)}}), 0, {});
  EXPECT_NEAR(exact_srgb(boxed.row(90)[130].r), 0.5, 0.04);
  EXPECT_NEAR(exact_srgb(boxed.row(90)[118].b), 0.5, 0.04);
  EXPECT_EQ(boxed.row(90)[115].b, 0);
}

TEST(Overlay, ACardFillsThePictureAndTakesNoRoom) {
  const Caption words{"H", 0, 10, Caption::Place::kMiddle};
  const Scene scene = scene_with({.captions = {logo_at(Caption::Place::kMiddle, {.size = 2160}, {32, 18}), words}});
  EXPECT_NEAR(finished(scene, 50).row(179)[0].g, 0, 1e-6);
  EXPECT_TRUE(caption_warnings(scene).empty());
  const PixelBox box = lay_out_captions(scene.finishing, {{10, 1}, 101}, kFrameSize)[1].box;
  EXPECT_NEAR(box.top + box.bottom(), 180, 1e-9);
}

TEST(Overlay, AFadeEndsOnItsColour) {
  const Scene scene = scene_with({.fade_in = 1, .fade_colour = {1, 0.5, 0}});
  EXPECT_TRUE(finished(scene, 0) == flat(kFrameSize, {1, 0.5, 0}));
  const Pixel halfway = finished(scene, 5).row(9)[9];
  EXPECT_NEAR(exact_srgb(halfway.r), 0.75, 0.04);
  EXPECT_NEAR(exact_srgb(halfway.g), 0.5, 1e-4);
  EXPECT_NEAR(exact_srgb(halfway.b), 0.25, 0.04);
  const Scene black = scene_with({.fade_in = 1});
  EXPECT_NE(Overlay(scene, Timeline(scene)).digest({9, 20}), Overlay(black, Timeline(black)).digest({9, 20}));
  EXPECT_EQ(Overlay(scene, Timeline(scene)).digest({10, 20}), Overlay(black, Timeline(black)).digest({10, 20}));
}

TEST(Label, IsClippedToTheImageWhateverItHolds) {
  const Label label{.text = "one\r\ntwo \xff\xc3", .height = 20, .x = 30, .y = 30};
  Picture whole = flat({200, 100}, kGrey), part = flat({20, 20}, kGrey);
  draw_label(whole, label);
  draw_label(part, {.text = label.text, .height = 20, .x = -10, .y = -10});
  EXPECT_GT(Marks(part).count, 10);
  for (int i = 0; i < 400; ++i) ASSERT_NEAR(part.row(i / 20)[i % 20].g, whole.row(40 + i / 20)[40 + i % 20].g, 0.02);
  EXPECT_NEAR(Lettering({.words = label.text, .em = 20}).height(), 48, 0.1);
}

}  // namespace
}  // namespace plunge
