#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "core/base/error.h"
#include "scene/model/load.h"
#include "scene/plan/advice.h"
#include "scene/plan/plan.h"

namespace plunge {
namespace {

Scene skewed_scene(const std::string& text) { return parse_scene(text, "test.yaml", "."); }

Plan skewed_plan(const std::string& text) {
  const Scene scene = skewed_scene(text);
  Samplers samplers;
  return {scene, survey_scene(scene, samplers, {})};
}

std::complex<double> log_vector(const Skew& skew) {
  return std::log(skew.stretch) * std::polar(1.0, skew.angle * std::numbers::pi / 90);
}

TEST(Skew, AgreesWithItsMatrix) {
  std::mt19937 random(3);
  const auto any = [&] {
    return Skew{std::exp(std::uniform_real_distribution(-3.0, 3.0)(random)),
                std::uniform_real_distribution(-400.0, 400.0)(random)};
  };
  for (int i = 0; i < 200; ++i) {
    const Skew a = any(), b = any();
    const Matrix turn = Matrix::times(std::polar(2.0, static_cast<double>(i)));
    EXPECT_LT(std::abs(log_vector(Skew::of(a.matrix() * turn)) - log_vector(a)), 1e-10);
    EXPECT_LT(std::abs(log_vector(a.compounded(b)) - log_vector(Skew::of(a.matrix() * b.matrix()))), 1e-7);
    EXPECT_LT((a.matrix() * b.relative_to(a) + b.matrix() * -1).norm(), 1e-9);
    const Skew between = a.toward(b, 0.3);
    EXPECT_NEAR(a.distance_to(between), 0.3 * a.distance_to(b), 1e-9);
    EXPECT_NEAR(between.distance_to(b), 0.7 * a.distance_to(b), 1e-9);
  }
  EXPECT_NEAR((Skew{1e6, 33}.distance_to(Skew{1e6, 33}.compounded({2, 70}))), 1, 1e-3);
}

TEST(SkewTrack, ItsLogarithmIsLinear) {
  const Timeline timeline(skewed_scene(R"(keyframes:
  - {time: 0, stretch: 4}
  - {time: 1, stretch_angle: 10}
  - {time: 2, stretch: 0.1, stretch_angle: 215}
  - {time: 3, stretch: 1e6}
  - {time: 4, stretch_angle: 125})"));
  const std::vector<Skew> named = {{4, 10}, {4, 10}, {0.1, 215}, {1e6, 215}, {1e6, 125}};
  for (int leg = 0; leg < 4; ++leg) {
    EXPECT_EQ(timeline.at(leg + 1).view.skew, named[leg + 1]);
    for (const double u : {0.1, 0.5, 0.75}) {
      const std::complex<double> wanted = log_vector(named[leg]) * (1 - u) + log_vector(named[leg + 1]) * u;
      EXPECT_LT(std::abs(log_vector(timeline.at(leg + u).view.skew) - wanted), 1e-12) << leg + u;
    }
  }
  EXPECT_EQ(timeline.at(2.9).view.skew.angle, 215);
}

TEST(SkewTrack, RefusesWhatItCannotMean) {
  for (const char* text :
       {"keyframes: [{stretch: 0}]", "keyframes: [{stretch: -2}]", "keyframes: [{stretch: 1e8}]",
        "keyframes: [{stretch: auto, stretch_angle: 3}]", "keyframes: [{stretch_angle: auto}]",
        "keyframes: [{stretch: auto}, {time: 1, stretch_angle: 3}]", "fractal: buddhabrot\nkeyframes: [{stretch: 2}]"})
    EXPECT_THROW(skewed_scene(text), InputError) << text;
  const auto warnings = [](const char* text) { return scene_warnings(skewed_scene(text)).size(); };
  EXPECT_EQ(warnings("keyframes: [{stretch: 1e4, rotation: 0}, {time: 9, rotation: 1}]"), 1);
  EXPECT_EQ(warnings("keyframes: [{stretch: 5e6, stretch_angle: 1}]"), 1);
  EXPECT_EQ(warnings("keyframes: [{stretch: 1, stretch_angle: 1}, {time: 9, stretch: 1e6}]"), 0);
}

// Down to a place where the Burning Ship is sheared by 127.
std::string sheared_zoom(const std::string& first, const std::string& last,
                         const std::string& fractal = "burning_ship") {
  return "fractal: " + fractal + "\nkeyframes:\n  - {time: 0, radius: 1.5, dwell: 9, palette_size: 9, " + first +
         "}\n  - {time: 30, center: [-1.727907150150478, -0.000331736242034], radius: 1e-11, " + last +
         "}\n  - {time: 33}";
}

// In octaves of stretch: the most that the skew changes in a frame, and the most that this change does.
std::pair<double, double> roughness(const Plan& plan) {
  double speed = 0, jolt = 0;
  for (int64_t index = 2; index < plan.frame_count(); ++index) {
    const auto skew = [&](int back) { return plan.frame(index - back).view.plane_skew(); };
    speed = std::max(speed, skew(1).distance_to(skew(0)));
    jolt = std::max(jolt, skew(2).toward(skew(0), 0.5).distance_to(skew(1)) * 2);
  }
  return {speed, jolt};
}

TEST(AutoSkew, OpensUndistortedAndEndsRound) {
  const Plan plan = skewed_plan(sheared_zoom("stretch: auto, rotation: 0", "rotation: 200"));
  EXPECT_TRUE(plan.at(0).view.skew.is_none());
  const auto [speed, jolt] = roughness(plan);
  EXPECT_LT(speed, 0.011);
  EXPECT_LT(jolt, speed / 10);
  EXPECT_EQ(plan.at(31).view.skew, plan.at(33).view.skew);

  // By differences of plain iteration, the picture's two axes become two equal and square ones.
  const ViewTransform to_plane = plan.at(30).view.transform() * 1e-12;
  const auto orbit = [&](PicturePoint at) {
    const std::complex<long double> c(-1.727907150150478L + to_plane(at).x, -0.000331736242034L + to_plane(at).y);
    std::complex<long double> z;
    for (int step = 0; step < 50; ++step) z = std::complex(std::abs(z.real()), std::abs(z.imag())), z = z * z + c;
    return std::complex<double>(z);
  };
  const std::complex<double> ratio = (orbit({0, 1}) - orbit({0, 0})) / (orbit({1, 0}) - orbit({0, 0}));
  EXPECT_NEAR(ratio.real(), 0, 0.05);
  EXPECT_NEAR(std::abs(ratio.imag()), 1, 0.05);
}

TEST(AutoSkew, MeetsNamedSkewsExactly) {
  const Skew named{90, 89.5};
  const Plan plan = skewed_plan(sheared_zoom("stretch: auto", "stretch: 90, stretch_angle: 89.5"));
  EXPECT_TRUE(plan.at(0).view.skew.is_none());
  EXPECT_EQ(plan.at(30).view.skew, named);
  EXPECT_LT(plan.at(29.99).view.skew.distance_to(named), 1e-3);
  const auto [speed, jolt] = roughness(plan);
  EXPECT_LT(speed, 0.02);
  EXPECT_LT(jolt, speed / 10);

  const Plan back = skewed_plan(sheared_zoom("stretch: 2, stretch_angle: 5", "stretch: auto", "mandelbrot"));
  EXPECT_EQ(back.at(0).view.skew, (Skew{2, 5}));
  EXPECT_NEAR(back.at(4).view.skew.stretch, std::sqrt(2), 1e-9);
  EXPECT_TRUE(back.at(8.1).view.skew.is_none());
}

TEST(AutoSkew, ServesFractionalPowersAndSurvivesItsTextForm) {
  const auto survey_of = [](const std::string& power) {
    Samplers samplers;
    return survey_scene(skewed_scene("video: {size: 16x9}\nfractal: {type: burning_ship, power: " + power +
                                     "}\nkeyframes: [{radius: 1, stretch: auto, dwell: 99}, {time: 2, center: "
                                     "[0.8829223, -1.276334], radius: 3e-3}]"),
                        samplers, {});
  };
  const Survey whole = survey_of("2"), read = Survey::from_text(whole.to_text()).value();
  EXPECT_GT(whole.skews.back().skew.stretch, 1.4);
  EXPECT_LT(survey_of("2.0000001").skews.back().skew.distance_to(whole.skews.back().skew), 1e-3);
  EXPECT_EQ(read.probes.size(), whole.probes.size());
  EXPECT_TRUE(std::ranges::equal(read.skews, whole.skews, {}, &NaturalSkew::skew, &NaturalSkew::skew));
}

TEST(AutoSkew, GivesUpAtAParabolicPoint) {
  const Plan plan = skewed_plan(
      "fractal: burning_ship\nkeyframes: [{center: [0.25, 0], radius: 1e-30, stretch: auto, dwell: 9, palette_size: "
      "9}]");
  EXPECT_LT(plan.at(0).view.skew.stretch, 1e3);  // It grows with the root of the steps taken.
}

TEST(LatticeTrack, KeepsNearTheViewInFewSteps) {
  const Plan plan = skewed_plan(R"(keyframes:
  - {time: 0, stretch: 1, stretch_angle: 31, dwell: 9, palette_size: 9}
  - {time: 10, stretch: 1e6}
  - {time: 11})");
  int steps = 0;
  for (int64_t index = 1; index < plan.frame_count(); ++index) {
    const Frame frame = plan.frame(index);
    const auto [from, to, weight] = frame.lattices.value();
    EXPECT_LT(frame.view.plane_skew().distance_to(weight < 0.5 ? from.skew : to.skew), 0.34);
    steps += from.skew == plan.frame(index - 1).lattices.value().from.skew ? 0 : 1;
  }
  EXPECT_EQ(steps, 30);
  EXPECT_EQ(plan.at(10.5).lattices.value().from.skew, plan.at(10.5).view.plane_skew());
}

}  // namespace
}  // namespace plunge
