#include "authoring/compose/dive.h"

#include <gtest/gtest.h>

#include <set>

namespace plunge::compose {
namespace {

Place whole_set() { return {View::at({*Decimal::parse("-0.75"), {}}, 1.5)}; }

// The distance to the Mandelbrot set, by plain iteration and to within a factor of four. Zero inside.
double plain_distance(std::complex<double> c) {
  std::complex<double> z = 0, slope = 0;
  for (int step = 0; step < 100'000; ++step) {
    slope = 2.0 * z * slope + 1.0;
    z = z * z + c;
    if (std::norm(z) > 1e10) return std::abs(z) * std::log(std::abs(z)) / std::abs(slope);
  }
  return 0;
}

TEST(Dive, KeepsTheEdgeOfTheSetInViewAndGoesElsewhereForEachSeed) {
  std::set<std::pair<long, long>> regions;
  for (uint64_t seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Samplers samplers;
    Place place = whole_set();
    for (int step = 0; step < 12; ++step) {
      const Place next = next_place({}, place, random, samplers, {}).value();
      EXPECT_LT(abs(next.view.anchor.minus(place.view.anchor, next.view.radius)), place.view.radius * 1.1);
      place = next;
    }
    const std::complex<double> c(place.view.anchor.re.to_double(), place.view.anchor.im.to_double());
    EXPECT_EQ(place.view.radius, FloatExp(1.5, -24));
    EXPECT_LT(plain_distance(c), place.view.radius.to_double()) << seed;
    EXPECT_LT(place.dwell, 50'000) << seed;
    regions.emplace(std::lround(c.real() * 20), std::lround(c.imag() * 20));
  }
  EXPECT_GE(regions.size(), 5U);
}

TEST(Dive, FindsNothingInABlankView) {
  Random random(1);
  Samplers samplers;
  for (const char* re : {"0", "1"})
    EXPECT_FALSE(next_place({}, {View::at({*Decimal::parse(re), {}}, 0.01)}, random, samplers, {})) << re;
}

TEST(CountGrid, AJuliaSetIsSymmetricalAndTheMandelbrotSetIsNot) {
  Samplers samplers;
  Formula julia;
  julia.julia = Point{*Decimal::parse("-0.4"), *Decimal::parse("0.65")};
  EXPECT_NEAR(CountGrid(julia, {View::at({}, 1)}, {24, 16}, 1.5, samplers, {}).symmetry(), 1, 1e-3);
  const CountGrid whole({}, whole_set(), {48, 48}, 1, samplers, {});
  EXPECT_LT(whole.symmetry(), 0.7);
  EXPECT_NEAR(whole.inside_share(), 1.5066 / 9, 0.01);  // The set's known area, over the view's.
}

}  // namespace
}  // namespace plunge::compose
