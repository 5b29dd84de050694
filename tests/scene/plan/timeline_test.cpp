#include "scene/plan/timeline.h"

#include <fmt/format.h>

#include <random>
#include <set>

#include "scene/model/support.h"
#include "scene/plan/advice.h"

namespace plunge {
namespace {

Timeline timeline_of(const std::string& keyframes, const std::string& settings = "") {
  return Timeline(scene_of(settings + "\nkeyframes: [" + keyframes + "]"));
}

// From one view to another: radii sideways, and octaves out.
std::array<double, 3> step_between(const View& a, const View& b) {
  const std::complex<double> pan = (b.anchor.minus(a.anchor, a.radius) + b.offset - a.offset).over(a.radius);
  return {pan.real(), pan.imag(), (b.radius / a.radius).log2()};
}

TEST(Timeline, FollowsTheFormulasAtAnyDepth) {
  constexpr int64_t kBits = 8000;
  std::mt19937 random(3);
  for (int trial = 0; trial < 40; ++trial) {
    const int shallow = static_cast<int>(random() % 900),
              deep = shallow + 1 + static_cast<int>(random() % (trial % 2 == 0 ? 3 : 900));
    const std::string cs = "0.25" + std::string(shallow, '3'),
                      cd = "0.25" + std::string(std::max(shallow - 6, 0), '3') + "71";
    const std::string from = fmt::format("center: [{}, 0], radius: 1e-{}", cs, shallow),
                      to = fmt::format("center: [{}, 0], radius: 1e-{}", cd, deep);
    const bool inward = trial % 3 != 0;
    const Timeline timeline =
        timeline_of(fmt::format("{{time: 0, {}}}, {{time: 64, {}}}", inward ? from : to, inward ? to : from));
    const Big rs = number(fmt::format("1e-{}", shallow)).to_big(kBits),
              rd = number(fmt::format("1e-{}", deep)).to_big(kBits);
    for (const double u : {0.0, 1 / 4096.0, 1 / 64.0, 0.5, 63 / 64.0, 1.0}) {
      Big r = rd / rs;
      mpfr_pow(r.get(), r.get(), Big(u, 64).get(), MPFR_RNDN);
      r = r * rs;
      const Big wanted = number(cd).to_big(kBits) +
                         (number(cs).to_big(kBits) - number(cd).to_big(kBits)) * (r - rd) / (rs - rd) * r / rs;
      const View view = timeline.at(64 * (inward ? u : 1 - u)).view;
      EXPECT_NEAR((view.radius / r.to_floatexp()).to_double(), 1, 1e-11);
      EXPECT_NEAR(((view.center().re.to_big(kBits) - wanted) / r).to_floatexp().to_double(), 0, 1e-7)
          << trial << " " << u;
      EXPECT_TRUE(abs(view.offset) <= view.radius * View::kFarthestAnchor && view.deepest <= view.radius);
    }
  }
}

TEST(Timeline, InterpolatesEachTrackApart) {
  const Timeline timeline = timeline_of(
      "{time: 0, dwell: 100, julia: [0, 1], power: 2}, {time: 1, palette_size: 20, rotation: 0}, "
      "{time: 3, palette_size: 80, rotation: 720}, {time: 4, dwell: 1e6, palette_offset: 3, julia: [1, 0], power: 3}");
  const Frame middle = timeline.at(2);
  EXPECT_TRUE(middle.dwell == 10'000 && middle.palette_size == 40 && middle.view.rotation == 360);
  EXPECT_TRUE(middle.palette_offset == 3 && middle.formula.power == 2.5);
  EXPECT_EQ(middle.formula.julia, (Point{number("0.5"), number("0.5")}));
  EXPECT_TRUE(middle.view.radius == FloatExp(1.5) && middle.view.anchor == (Point{number("-0.75"), {}}));
  EXPECT_TRUE(timeline.at(0).palette_size == 20 && timeline.at(99).dwell == 1'000'000);
  EXPECT_FALSE(timeline_of("{time: 0}").at(0).dwell);
}

TEST(Timeline, MovesEveryParameterThatAFrameHolds) {
  for (const Parameter& row : kParameters) {
    if (row.name == "stretch_angle") continue;  // It moves only with a stretch.
    const std::string key(row.key()), group(row.group());
    const bool is_of_light = key == "slope" || key == "angle" || key == "shine";
    const auto written = [&](double value) {
      std::string entry = fmt::format("{}: {}", key, value);
      if (group.empty()) return entry;
      return group == "layers" ? fmt::format("layers: [{{name: a, {}}}]", entry)
                               : fmt::format("{}: {{{}}}", group, entry);
    };
    const auto digest = [&](const std::string& keyframes) {
      const Timeline timeline =
          timeline_of(keyframes, fmt::format("layers: [{{name: a, opacity: 0.5{}}}]\nlighting: true",
                                             is_of_light ? ", light: {slope: 0.3}" : ""));
      return digest_of(timeline.at(1), timeline.numbers(1));
    };
    const double unit = row.most > 16 ? 4 : 0.25, middle = row.scale == Parameter::Scale::kLinear ? 2.5 : 2;
    const Digest moving = digest("{time: 0, " + written(unit) + "}, {time: 2, " + written(4 * unit) + "}");
    const auto holding = [&](double value) { return digest("{time: 0, " + written(value) + "}, {time: 2}"); };
    EXPECT_EQ(moving, holding(middle * unit)) << row.name;
    EXPECT_NE(moving, holding(unit)) << row.name;
  }
}

TEST(Timeline, CountsFrames) {
  EXPECT_EQ(timeline_of("{time: 0}", "bounce: true").frame_count(), 1);
  const Timeline odd = timeline_of("{time: 0}, {time: 3.2}", "video: {fps: 30000/1001}");
  EXPECT_TRUE(odd.frame_count() == 97 && odd.time_of(30) == 1.001 && odd.time_of(96) == 3.2);
  for (const auto& [settings, frames] : {std::pair("loop: true", 3), {"loop: true\nbounce: true", 6}})
    EXPECT_EQ(timeline_of("{time: 0}, {time: 3}", std::string("video: {fps: 1}\n") + settings).frame_count(), frames);
  EXPECT_EQ(timeline_of("{time: 0}", "loop: true").frame_count(), 1);
  const Timeline loop = timeline_of("{time: 0}, {time: 3}", "video: {fps: 1}\nbounce: true");
  std::vector<double> times(loop.frame_count());
  for (size_t i = 0; i < times.size(); ++i) times[i] = loop.time_of(static_cast<int64_t>(i));
  EXPECT_EQ(times, (std::vector<double>{0, 1, 2, 3, 2, 1}));
}

TEST(Timeline, AnchorsALegAtItsDeepEndWhateverFollows) {
  const std::string leg = "{time: 0, radius: 1, center: [0, 0]}, {time: 2, radius: 1e-40, center: [0.3, 0.1]}";
  const Timeline alone = timeline_of(leg),
                 followed = timeline_of(leg + ", {time: 3, radius: 1e-400, center: [0.3, 1e-9]}");
  for (const double time : {0.0, 0.7, 2.0}) {
    const View view = alone.at(time).view;
    EXPECT_TRUE(view.anchor == (Point{number("0.3"), number("0.1")}) && view.deepest == number("1e-40").to_floatexp());
    EXPECT_EQ(digest_of(view), digest_of(followed.at(time).view));
  }
}

TEST(Timeline, SharesAnchorsAlongALongPan) {
  const Timeline pan = timeline_of("{time: 0, center: [1e-500, 1], radius: 1e-504}, {time: 1000, center: [2e-500, 1]}");
  std::set<Digest> anchors;
  for (int time = 0; time < 1000; ++time) {
    const View view = pan.at(time).view;
    anchors.insert(digest_of(view.anchor, view.deepest));
    EXPECT_NEAR(step_between(view, pan.at(time + 1).view)[0], 10, 1e-9);
    EXPECT_TRUE(abs(view.offset) <= view.radius * View::kFarthestAnchor);
  }
  EXPECT_LT(anchors.size(), 200U);
  const Timeline far = timeline_of("{time: 0, center: [0.1, 0], radius: 1e-99}, {time: 1, center: [0.7, 0]}");
  EXPECT_TRUE(far.at(0).view.center().re == number("0.1") && far.at(1).view.center().re == number("0.7"));
}

TEST(Timeline, WritesNoMoreDigitsThanAPanNeeds) {
  const Timeline pan = timeline_of("{time: 0, center: [0, 0.3], radius: 1e-150000000}, {time: 4, center: [1, 0.3]}");
  EXPECT_EQ(pan.at(1).view.anchor, (Point{number("0.25"), number("0.3")}));
}

TEST(Ease, StartsStopsAndPassesWithNoJoltOrOvershoot) {
  std::mt19937 random(5);
  const auto pick = [&random](int count) { return static_cast<int>(random() % count); };
  constexpr double kTick = 1e-6;
  for (int trial = 0; trial < 60; ++trial) {
    std::string keyframes;
    for (int i = 0; i < 5; ++i)
      keyframes += fmt::format("{{time: {}, center: [{}e-3, {}e-3], radius: 1e-{}, rotation: {}, fly: {}}},", 10 * i,
                               pick(4), pick(4), 1 + pick(3), pick(4), i > 0 && pick(6) == 0);
    const Timeline timeline = timeline_of(keyframes, "ease: true"), plain = timeline_of(keyframes);
    for (int time = 0; time <= 40; time += 10) {
      const View before = timeline.at(time - kTick).view, here = timeline.at(time).view,
                 after = timeline.at(time + kTick).view;
      for (int axis = 0; axis < 3; ++axis) {
        EXPECT_NEAR(step_between(before, here)[axis] / kTick, step_between(here, after)[axis] / kTick, 0.01)
            << keyframes << time;
        EXPECT_NEAR(step_between(here, plain.at(time).view)[axis], 0, 1e-12);
      }
      EXPECT_NEAR(here.rotation - before.rotation, after.rotation - here.rotation, 1e-4 * kTick);
      const double turn = timeline.at(time + 10).view.rotation - here.rotation;
      for (int i = 0; i < 20; ++i)
        EXPECT_GE((timeline.at(time + (i + 1) / 2.0).view.rotation - timeline.at(time + i / 2.0).view.rotation) * turn,
                  0);
    }
  }
}

TEST(Ease, KeepsMovingThroughAKeyframeAndAppliesOnlyWhereAsked) {
  const Timeline timeline =
      timeline_of("{time: 0, zoom: 1}, {time: 10, zoom: 1024, ease: true}, {time: 1000, zoom: 1e300, ease: true}");
  const auto speed = [&](double time) {
    return -step_between(timeline.at(time).view, timeline.at(time + 1e-3).view)[2] * 1e3;
  };
  for (const double time : {0.0, 10.0, 500.0, 996.0}) EXPECT_NEAR(speed(time), 1, 0.01) << time;
  EXPECT_NEAR(speed(999.999), 0, 1e-4);
}

TEST(Fly, TakesTheShortestPathAtASteadyPace) {
  const Timeline timeline = timeline_of(
      "{time: 0, center: [-1, 0.3], radius: 1e-800}, {speed: 2, fly: true, center: [0.2, 0.8], radius: 1e-30}");
  FloatExp widest;
  for (int quarter = 0; quarter < 4 * (timeline.end_time() - 1); ++quarter) {
    const double time = quarter / 4.0;
    const View view = timeline.at(time).view;
    const auto [re, im, octaves] = step_between(view, timeline.at(time + 1e-4).view);
    // The path is a geodesic of the metric (dx^2 + dr^2) / r^2.
    ASSERT_NEAR(std::hypot(re / std::log(2), im / std::log(2), octaves) * 1e4, 2, 1e-3) << time;
    ASSERT_TRUE(abs(view.offset) <= view.radius * 1.001 && view.deepest <= view.radius);
    widest = std::max(widest, view.radius);
  }
  EXPECT_NEAR(widest.to_double(), 0.65, 0.02);  // Half the distance.
  const View first = timeline.at(0).view, last = timeline.at(timeline.end_time()).view;
  EXPECT_TRUE(first.anchor.re == number("-1") && first.offset == ComplexExp() &&
              first.radius == number("1e-800").to_floatexp());
  EXPECT_TRUE(last.anchor.re == number("0.2") && last.offset == ComplexExp() &&
              last.radius == number("1e-30").to_floatexp());
}

TEST(Advice, WarnsOfEachFaultAndOfNothingElse) {
  const std::string start = "keyframes:\n- {time: 0, center: [0, 1], radius: 1, palette_size: 100, rotation: 0}\n";
  for (const auto& [rest, words] : std::vector<std::pair<std::string, std::string>>{
           {"- {time: 9, center: [5000, 0]}", "screens a frame"},
           {"- {time: 1, radius: 1e-30}", "octaves a frame"},
           {"- {time: 1, rotation: 3600}", "degrees a frame"},
           {"- {time: 9, dwell: 1e6, palette_size: 400}", "strobe"},
           {"- {time: 99, center: [-0.74364, 0.13182], radius: 1e-30}", "too few digits"},
           {"- {time: 99, radius: 1e-99, dwell: 100}", "black"},
           {"captions: [{text: a, from: 9}]\n", ""},
           {"- {time: 99, radius: 1e-99, dwell: 5000, palette_size: 200, rotation: 720}", ""}}) {
    const std::vector<std::string> warnings = scene_warnings(scene_of(start + rest));
    ASSERT_EQ(warnings.size(), words.empty() ? 0U : 1U) << rest;
    for (const std::string& warning : warnings)
      EXPECT_TRUE(warning.starts_with("s.yaml:3: ") && warning.find(words) != std::string::npos) << warning;
  }
  const std::string summary = scene_summary(scene_of(start + "- {time: 90, zoom: 2e1000}"));
  for (const char* fact : {"1:30", "5401 frames", "1e-1000", "3321.9 octaves"})
    EXPECT_NE(summary.find(fact), std::string::npos) << summary;
}

}  // namespace
}  // namespace plunge
