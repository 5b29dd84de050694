#include <gtest/gtest.h>

#include <map>

#include "iterate/sampler/oracle.h"
#include "picture/render/test_film.h"
#include "support/sanitized.h"

// NOLINTBEGIN(performance-inefficient-string-concatenation): scenes read best that way.
namespace plunge {
namespace {

const std::string kGreyFilm = "video: {size: 96x54, fps: 24}\npalette: ['#000000', '#ffffff']\n";
// The Burning Ship turned by 30 degrees, at a place where it is sheared by a million.
const std::string kShearedPlace = R"(fractal: {hybrid: [{opcodes: "rot{-30} absx absy sqr rot{30}"}]}
keyframes:
  - center: [-1.4964522177754164668495127355293168007, -0.86397715091890151397795016642737129064]
    dwell: 400
    palette_size: 90
    rotation: 20
    stretch_angle: 100.000049214326580
)";

// The point that the manual gives for a pixel's offset (right, up), all in MPFR.
Point point_by_the_manual(const View& view, double right, double up) {
  constexpr int64_t kBits = 300;
  const auto turned = [](const BigComplex& z, double degrees) {
    Big angle(kBits), sin(kBits), cos(kBits);
    mpfr_const_pi(angle.get(), MPFR_RNDN);
    mpfr_sin_cos(sin.get(), cos.get(), (angle * Big(degrees, 53) / Big(180, 53)).get(), MPFR_RNDN);
    return BigComplex{z.re * cos - z.im * sin, z.re * sin + z.im * cos};
  };
  const Big stretch(view.skew.stretch, 53), pixel(view.radius / 27, 53);
  const BigComplex along = turned({Big(right, kBits) * pixel, Big(up, kBits) * pixel}, -view.skew.angle);
  const BigComplex offset = turned(turned({along.re * stretch, along.im / stretch}, view.skew.angle), view.rotation);
  const BigComplex center = view.anchor.to_big(kBits);
  return {Decimal::rounded(center.re + offset.re, -70), Decimal::rounded(center.im + offset.im, -70)};
}

// Each count must be that of a point within a twentieth of a pixel, judged where counts are smoothest.
void expect_counts_by_the_manual(const std::string& text) {
  SCOPED_TRACE(text);
  TestFilm film(kGreyFilm + text);
  const Frame frame = film.plan.at(0);
  const std::vector<double> counts = film.counts(0);
  const auto oracle = [&](double x, double y) {
    const Point at = point_by_the_manual(frame.view, x - 47.5, 26.5 - y);
    return oracle_count(frame.formula, View::at(at, frame.view.deepest), {}, frame.dwell);
  };
  std::multimap<double, int> by_roughness;
  for (int index = 96; index < 96 * 53; ++index) {
    double roughness = 0;
    for (const int step : {-96, -1, 1, 96}) roughness += std::abs(counts[index + step] - counts[index]);
    if (std::isfinite(roughness)) by_roughness.emplace(roughness, index);
  }
  auto smoothest = by_roughness.begin();
  for (int judged = 0; judged < (kSanitized ? 3 : 20); ++judged) {
    ASSERT_NE(smoothest, by_roughness.end());
    const int index = smoothest++->second, x = index % 96, y = index / 96;
    const double truth = oracle(x, y), change = std::hypot(oracle(x + 0.05, y) - truth, oracle(x, y + 0.05) - truth);
    EXPECT_NEAR(counts[index], truth, change + 1e-6) << x << " " << y;
  }
}

TEST(SkewedFrames, CountsAreThoseOfPlainIteration) {
  expect_counts_by_the_manual("keyframes: [{radius: 0.4, dwell: 99, stretch: 0.3, stretch_angle: 25, rotation: -70}]");
  expect_counts_by_the_manual(
      "keyframes: [{center: [0, 1], radius: 1e-30, dwell: 999, stretch: 1e6, stretch_angle: 7}]");
  for (const std::string radius : {"3e-19", "1e-21"})
    expect_counts_by_the_manual(kShearedPlace + "    stretch: 1.09e6\n    radius: " + radius);
}

std::string stretching(const std::string& colours) {
  return kGreyFilm + colours + R"(
keyframes:
  - {time: 0, center: [-0.7453, 0.1127], radius: 4e-4, dwell: 500, palette_size: 200, stretch: 1, stretch_angle: 30}
  - {time: 1.5, stretch: 2.5, rotation: 0}
  - {time: 3, radius: 3e-4, stretch: 2, stretch_angle: 50, rotation: 10})";
}

// From plates, from samples, lit, and with a layer that reads the gradient.
TEST(SkewedFrames, ShowTheirOwnViewWithoutPop) {
  for (const std::string colours : {"", "render: {prefilter: false}\nlighting: {slope: 1, distance: 2}",
                                    "layers: [{source: angle}]\nlighting: true"}) {
    SCOPED_TRACE(colours);
    TestFilm film(stretching(colours)), fine(stretching(colours));
    const std::vector<Picture> frames = film.frames();
    for (const int index : {9, 27, 46, 62}) {
      const Picture wanted = fine.still(index / 24.0);
      EXPECT_LT(difference(frames[index], wanted), difference(frames[index + 3], wanted) * 0.7) << index;
    }
    // A pop would stand out from the steady motion as a large second difference.
    std::vector<double> jolts;
    for (size_t i = 2; i < 36; ++i) {
      jolts.push_back(rms(film.size(), [&](int x, int y) {
        return frames[i].row(y)[x].g - 2 * frames[i - 1].row(y)[x].g + frames[i - 2].row(y)[x].g;
      }));
    }
    for (size_t i = 2; i + 2 < jolts.size(); ++i) EXPECT_LT(jolts[i], 0.75 * (jolts[i - 2] + jolts[i + 2])) << i;
    EXPECT_EQ(difference(TestFilm(stretching(colours)).frame(27), frames[27]), 0);
    if (kSanitized) break;
  }
}

// Far from the set the picture is smooth, so that any difference is the lighting's.
TEST(SkewedFrames, AreLitAsStillsAre) {
  for (const std::string colours : {"lighting: {slope: 1, relief: 4, distance: 60}", "layers: [{source: angle}]"}) {
    TestFilm film(kGreyFilm + colours + R"(
keyframes:
  - {time: 0, center: [0.9, 0.8], radius: 0.15, dwell: 50, palette_size: 20, stretch: 1.2, stretch_angle: 0}
  - {time: 2, stretch: 1.4, stretch_angle: 50})");
    for (const int index : {18, 24, 30})
      EXPECT_LT(difference(film.frame(index), film.still(index / 24.0)), 0.002) << colours;
  }
}

TEST(SkewedFrames, ShareSamplesAtAStretchOfAMillion) {
  const auto samples = [](int fps) {
    TestFilm film("video: {size: 96x54, fps: " + std::to_string(fps) + "}\npalette: ['#000000', '#ffffff']\n" +
                  kShearedPlace + "    stretch: 4e5\n    radius: 2e-21\n  - {time: 2, stretch: 1.09e6, radius: 1e-21}");
    const std::vector<Picture> frames = film.frames();
    const auto iterated = static_cast<double>(film.samplers.samples());
    const Picture wanted = film.still(1);
    EXPECT_LT(difference(frames[fps], wanted), difference(frames[fps * 5 / 4], wanted) * 0.7);
    return iterated;
  };
  EXPECT_NEAR(samples(60) / samples(20), 1, 0.15);
}

}  // namespace
}  // namespace plunge
// NOLINTEND(performance-inefficient-string-concatenation)
