#include <gtest/gtest.h>

#include "authoring/compose/style.h"

namespace plunge::compose {
namespace {

Point point_at(const char* re, const char* im) { return {*Decimal::parse(re), *Decimal::parse(im)}; }

// |z| after a period of plain iteration, in units of the minibrot's own Julia set.
double miss_of(const Nucleus& nucleus) {
  const BigComplex c = nucleus.center.to_big(1024);
  BigComplex z{Big(1024), Big(1024)};
  for (int64_t step = 0; step < nucleus.period; ++step)
    z = {z.re * z.re - z.im * z.im + c.re, (z.re + z.re) * z.im + c.im};
  return (abs(z.to_floatexp()) * abs(nucleus.by_z)).to_double();
}

// Beside the island of period 3.
Shape embedded_julia_set() {
  const Nucleus middle = locate(point_at("-1.7687788000446", "-0.0017389099389893"), {}, 107, 1e-7, {}).value();
  return survey_shape(middle, {middle.center, 6e-7, 200, 110, 3, 200}, {});
}

std::vector<int64_t> periods_in(Style style) {
  Random random(1);
  Shape shape = embedded_julia_set();
  std::vector<int64_t> periods;
  for (int stage = 0; stage < 4; ++stage) {
    shape = morph(shape, style, stage, random, {}).value();
    EXPECT_LT(miss_of(shape.nucleus), 1e-8);
    periods.push_back(shape.nucleus.period);
  }
  return periods;
}

TEST(Nuclei, TheLargestIslandHasItsKnownPlaceAndSize) {
  const Nucleus island = locate(point_at("-1.76", "0.001"), {}, 3, 0.1, {}).value();
  EXPECT_NEAR(island.center.re.to_double(), -1.7548776662466927, 1e-11);
  EXPECT_NEAR(island.size().re.to_double(), 0.019035, 1e-6);
}

TEST(Nuclei, NewtonRefusesABulbALowerPeriodAndAFarNucleus) {
  EXPECT_FALSE(locate(point_at("-0.12", "0.74"), {}, 3, 0.1, {}));
  EXPECT_FALSE(locate(point_at("-1.755", "0"), {}, 6, 0.1, {}));
  EXPECT_FALSE(locate(point_at("-1.76", "0"), {}, 3, 0.001, {}));
}

TEST(Nuclei, TheWholeSetHasAsManyOfEachLowPeriodAsItsPolynomialHasRoots) {
  const std::vector<Node> nodes = find_nodes({point_at("-0.75", "0"), 1.6, 3000, 3, 1, 5}, {});
  EXPECT_EQ(std::ranges::count(nodes, 3, &Node::period), 3);
  EXPECT_EQ(std::ranges::count(nodes, 4, &Node::period), 6);
}

TEST(Morph, ATreesPeriodDoublesAndGainsTheIslands) {
  EXPECT_EQ(periods_in(Style::kTrees), (std::vector<int64_t>{110, 223, 449, 901}));
}

TEST(Morph, ThePeriodsOfRingsAreEachTheSumOfTheTwoBefore) {
  EXPECT_EQ(periods_in(Style::kRings), (std::vector<int64_t>{110, 217, 327, 544}));
}

TEST(Morph, TheEstimatedNodesOfADoubledShapeAreTrueNuclei) {
  Random random(1);
  const Shape shape = morph(embedded_julia_set(), Style::kTrees, 0, random, {}).value();
  int tried = 0;
  for (const Node& node : shape.nodes) {
    if (node.period > 226) continue;
    ++tried;
    const auto found = locate(shape.nucleus.center, scaled_by(node.at, shape.unit), node.period, shape.unit * 0.02, {});
    EXPECT_LT(miss_of(found.value()), 1e-8);
  }
  EXPECT_GE(tried, 20);
}

TEST(Morph, AFrameHoldsTheWholeShapeAlongThePicture) {
  const Shape line{.unit = 1e-30, .nodes = {{{{0, 2}, 1}}, {{{0, -2}, 1}}}};
  for (const double aspect : {16.0 / 9, 9.0 / 16}) {
    const Framing framing = frame(line, aspect);
    const std::complex<double> tip =
        std::polar(2e-30 / framing.radius.to_double(), (90 - framing.rotation) * std::numbers::pi / 180);
    EXPECT_LT(std::abs(tip.real()), std::max(aspect, 1.0));
    EXPECT_LT(std::abs(tip.imag()), std::max(1 / aspect, 1.0));
    EXPECT_GT(std::abs(tip), 1.6);
  }
}

}  // namespace
}  // namespace plunge::compose
