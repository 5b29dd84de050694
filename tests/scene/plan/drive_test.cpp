#include <gtest/gtest.h>

#include <random>

#include "scene/model/support.h"
#include "scene/plan/advice.h"
#include "scene/plan/plan.h"

namespace plunge {
namespace {

const std::string kTwoLegs = R"(
video: {fps: 20}
keyframes:
  - {time: 0, center: [-0.7, 0.3], radius: 1, dwell: 100, palette_size: 10}
  - {time: 4, center: [0, 1], radius: 1e-6, rotation: 90, dwell: 1000, palette_offset: 0}
  - {time: 10, radius: 1e-30, palette_offset: 6}
)";

Timeline driven(const std::string& drive, const std::string& rest = kTwoLegs) {
  return Timeline(scene_of("drive: {" + drive + "}\n" + rest));
}

double octaves_at(const Timeline& timeline, double time) { return timeline.at(time).view.radius.log2(); }

TEST(Drive, AddsToLinearTracksAndMultipliesTheOthers) {
  const Timeline plain = driven(""), timeline = driven(
                                         "rotation: 3*t, radius: 2^-t, dwell: 2, palette_size: 1 + t, palette_offset: "
                                         "zoom, stretch: 1 + t, lighting: {angle: t}");
  for (const double time : {0.0, 1.35, 4.0, 10.0}) {
    const Frame own = plain.at(time), frame = timeline.at(time);
    EXPECT_NEAR(frame.view.rotation, own.view.rotation + 3 * time, 1e-12);
    EXPECT_NEAR(frame.view.radius.log2(), own.view.radius.log2() - time, 1e-12);
    EXPECT_NEAR(frame.palette_offset, own.palette_offset + 1 - frame.view.radius.log2(), 1e-12);
    EXPECT_TRUE(frame.dwell == 2 * own.dwell && frame.palette_size == 10 * (1 + time) &&
                frame.view.skew.stretch == 1 + time);
    EXPECT_TRUE(frame.look->lighting.angle == 135 + time && frame.look->lighting.slope > 0);
    EXPECT_EQ(timeline.number("lighting.angle", time), 135 + time);
  }
}

TEST(Drive, MovesPointsInThePlaneOrOnTheScreen) {
  const std::string still = "fractal: {julia: [0.25, 0]}\nkeyframes: [{center: [0, 1], radius: 1e-400, rotation: 90}]";
  const View shaken = driven("center.x: 0.5, center.y: 0.25", still).at(0).view;
  const std::complex<double> radii =
      shaken.center().minus(driven("", still).at(0).view.anchor, shaken.radius).over(shaken.radius);
  EXPECT_NEAR(std::abs(radii - std::complex(-0.25, 0.5)), 0, 1e-8);
  const Frame moved = driven("center: [0.5, 0], julia.im: 0.125", still).at(0);
  EXPECT_TRUE(moved.view.center().re.to_double() == 0.5 && moved.formula.julia.value().im.to_double() == 0.125);
  EXPECT_LE(abs(moved.view.offset), moved.view.radius * View::kFarthestAnchor);
}

TEST(Drive, APulsingRadiusKeepsOneOrbit) {
  const Timeline timeline = driven("radius: 1 - 0.9*frac(t)");
  for (int64_t frame = 81; frame < timeline.frame_count(); ++frame) {
    const View view = timeline.at(timeline.time_of(frame)).view, last = timeline.at(10).view;
    ASSERT_TRUE(view.anchor == last.anchor && view.deepest == last.deepest && view.deepest <= view.radius) << frame;
  }
}

TEST(Drive, StopsAtTheEndsOfARange) {
  const std::string shallow = "layers: [{name: a}]\nkeyframes: [{time: 0, dwell: 5, radius: 1e-9}, {time: 1}]";
  const Frame frame = driven("layers.a.opacity: -3, power: -9, dwell: 1e-9, radius: 1e-9", shallow).at(1);
  EXPECT_TRUE(frame.look->layers.back().opacity == 0 && frame.dwell == 1 && frame.formula.power > 1);
  EXPECT_EQ(frame.view.radius, FloatExp(kSmallestPlainRadius));
  EXPECT_EQ(scene_warnings(scene_of("drive: {layers.a.opacity: t}\n" + shallow))
                .back()
                .find("s.yaml:1: drive.layers.a.opacity: it does next"),
            0U);
}

TEST(Drive, ScalesAutomaticValues) {
  const std::string film = "keyframes: [{time: 0}, {time: 2, radius: 0.1}]";
  const Survey survey{{{0, 500, 20, 8}, {2, 500, 90, 30}}};
  const Frame own = Plan(scene_of(film), survey).at(1);
  const Frame frame = Plan(scene_of("drive: {dwell: 3, palette_size: 1 + t}\n" + film), survey).at(1);
  EXPECT_TRUE(frame.dwell == 3 * own.dwell && frame.palette_size == 2 * own.palette_size);
  for (const double count : {5.0, 50.0, 5000.0})
    EXPECT_NEAR(frame.curve->phase(count), own.curve->phase(count) / 2, 1e-12);
  EXPECT_NE(frame.curve->digest(), own.curve->digest());
}

TEST(Drive, OnlyWhatLeavesTheRouteIsSurveyedAgain) {
  const auto key = [](const std::string& drive) { return survey_key(scene_of("drive: {" + drive + "}\n" + kTwoLegs)); };
  EXPECT_EQ(key("speed: t, palette_offset: t"), key(""));
  EXPECT_NE(key("radius: 1 + t"), key("radius: 2 + t"));
}

TEST(Drive, MistakesAreRefusedAtTheirLine) {
  const std::pair<const char*, const char*> cases[] = {{"rotation: log(t)", "infinite at 0 seconds"},
                                                       {"rotation: sqrt(2 - t)", "no value at 2.05 seconds"},
                                                       {"radius: t", "above 0"},
                                                       {"speed: 1 - t", "at least 0"},
                                                       {"julia.re: t", "Julia"},
                                                       {"power: t", "deeper"},
                                                       {"slope: t", "write lighting.slope"},
                                                       {"rotaton: t", "did you mean 'rotation'"},
                                                       {"rotation: beat", "music"},
                                                       {"layers.a.opacity: t", "not a track"},
                                                       {"rotation: 1, Rotation: 2", "twice"}};
  for (const auto& each : cases) EXPECT_TRUE(refuses([&] { driven(each.first); }, "s.yaml:1: drive.", each.second));
}

TEST(Speed, IsTheIntegralOfThePaceWithinALeg) {
  const Timeline timeline = driven("speed: 1 + t", "keyframes: [{time: 0, radius: 1}, {time: 4, radius: 0.0625}]");
  for (const double t : {0.5, 1.234, 3.0}) EXPECT_NEAR(octaves_at(timeline, t), -4 * (t + t * t / 2) / 12, 1e-12);
}

TEST(Speed, KeepsTheRouteAndMeetsEveryKeyframe) {
  const Timeline plain = driven("");
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const std::string pace =
        "'max(0, sin(" + std::to_string(1 + random() % 9) + "*t)) * (t > " + std::to_string(random() % 12) + ")'";
    const Timeline timeline = driven("speed: " + pace);
    for (const double time : {0.0, 4.0, 10.0})
      EXPECT_EQ(digest_of(timeline.at(time)), digest_of(plain.at(time))) << pace;
    double before = 0;
    for (int tick = 1; tick < 200; ++tick) {
      const double time = tick / 20.0, route_time = timeline.drive().route_time(time);
      const Frame frame = timeline.at(time), same_view = plain.at(route_time);
      ASSERT_TRUE(route_time >= before && (route_time > 4) == (time > 4)) << pace << " at " << time;
      ASSERT_EQ(digest_of(frame.view, frame.dwell), digest_of(same_view.view, same_view.dwell));
      ASSERT_EQ(frame.palette_offset, plain.at(time).palette_offset);
      before = route_time;
    }
  }
}

TEST(Speed, DoesNotJumpAtAKeyframe) {
  const Timeline timeline =
      driven("speed: 1 + t", "keyframes: [{time: 0, radius: 1}, {time: 4, radius: 1e-4}, {time: 8, radius: 1e-8}]");
  const double at = octaves_at(timeline, 4);
  EXPECT_NEAR((octaves_at(timeline, 4.001) - at) / (at - octaves_at(timeline, 3.999)), 1, 0.01);
}

TEST(Drive, RunsOnThroughTheWayBackOfABounce) {
  for (const std::string end : {"2", "2.04", "1.96"}) {
    const std::string film =
        "video: {fps: 10}\nbounce: true\nkeyframes: [{time: 0, radius: 1}, {time: " + end + ", radius: 1e-3}]";
    const Timeline timeline = driven("palette_offset: t", film), plain = driven("", film);
    ASSERT_EQ(timeline.frame_count(), 40);
    for (int frame = 0; frame < 40; ++frame) {
      const Frame shown = timeline.at(timeline.time_of(frame));
      EXPECT_EQ(shown.palette_offset, frame == 20 ? std::min(2.0, std::stod(end)) : frame / 10.0);
      EXPECT_EQ(shown.view.radius, plain.at(plain.time_of(frame)).view.radius);
    }
    EXPECT_EQ(timeline.at(timeline.end_time()).palette_offset, std::stod(end));
  }
}

}  // namespace
}  // namespace plunge
