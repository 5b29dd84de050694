#include "iterate/orbit/minibrot.h"

#include "iterate/sampler/oracle.h"

namespace plunge {
namespace {

TEST(Minibrot, FindsKnownNuclei) {
  const auto find = [](const View& view, int skip) {
    return find_minibrot({}, view, {16, 9}, 20000, skip, {}).value();
  };
  EXPECT_EQ(find(View::at(point("-0.75", "0"), 1.5), 0).period, 1);
  // The real root of c^3 + 2c^2 + c + 1.
  const Minibrot third = find(View::at(point("-1.77", "0.001"), 0.03), 0);
  EXPECT_EQ(third.period, 3);
  EXPECT_NEAR(third.center.re.to_double(), -1.7548776662466927, 1e-11);
  EXPECT_NEAR(third.radius.to_double(), 0.045, 0.01);
  const View above = View::at(point("-0.7436438870371587047521915061147745", "0.1318259042053119704931320563851395"),
                              floatexp("1e-25"));
  const Minibrot deep = find(above, 0), deeper = find(above, 1);
  EXPECT_EQ(deep.period, 8007);
  EXPECT_LT(abs(deep.center.minus(kSeahorse, deep.radius)), floatexp("1e-39"));
  EXPECT_GT(deeper.period, deep.period);
  EXPECT_LT(deeper.radius, deep.radius);
  EXPECT_EQ(oracle_count({}, View::at(deeper.center, deeper.radius), {}, 3 * deeper.period), HUGE_VAL);
}

// Here the secant takes over from the derivative, and must reach over a thousand bits.
TEST(Minibrot, FindsADeepNucleusToAllItsDigits) {
  const Minibrot found = find_minibrot({}, View::at(point("0", "1"), floatexp("1e-200")), {1, 1}, 2000, 0, {}).value();
  ASSERT_LT(found.radius, floatexp("1e-390"));
  // The copy's cardioid is about as large as the view, so a point outside the set would escape within a few periods.
  const View view = View::at(found.center, found.radius);
  EXPECT_EQ(oracle_count({}, view, {}, 20 * found.period), HUGE_VAL);
  EXPECT_NE(oracle_count({}, view, {found.radius, found.radius}, 20 * found.period), HUGE_VAL);
}

TEST(Minibrot, PassesOverBulbsAndEmptyViews) {
  // The view holds the nucleus of the period-3 bulb, and further up the minibrot of period 4.
  EXPECT_EQ(find_minibrot({}, View::at(point("-0.14", "0.89"), 0.17), {1, 1}, 1000, 0, {}).value().period, 4);
  EXPECT_FALSE(find_minibrot({}, View::at(point("1", "1"), 0.1), {1, 1}, 1000, 0, {}));
  EXPECT_THROW(find_minibrot({kFamilies[1], 2.5}, View::at({}, 1), {1, 1}, 1000, 0, {}), InputError);
}

// The orbit by plain MPFR iteration: z after each step from the second.
std::vector<ComplexExp> plain_orbit(const Formula& formula, const Minibrot& minibrot, std::complex<double> radii,
                                    int64_t steps) {
  std::vector<ComplexExp> values;
  const ComplexExp offset = minibrot.skew(ComplexExp{radii.real(), radii.imag()} * minibrot.radius);
  oracle_count(formula, View::at(minibrot.center, minibrot.radius / minibrot.skew.stretch), offset, steps, &values);
  return values;
}

// The orbit returns to zero, and after one period a small circle of the skewed view is a circle again.
void expect_round_copy(const Formula& formula, const Minibrot& minibrot) {
  ASSERT_EQ(minibrot.period % std::ssize(formula.lines()), 0);
  const auto end = [&](std::complex<double> radii) {
    return plain_orbit(formula, minibrot, radii, minibrot.period).back();
  };
  const ComplexExp right = end(1e-3), up = end({0, 1e-3});
  EXPECT_LT(abs(end(0)), abs(right) * 1e-4);
  const std::complex<double> ratio = up.over(abs(right)) / right.over(abs(right));
  EXPECT_NEAR(ratio.real(), 0, 0.01);
  EXPECT_NEAR(std::abs(ratio.imag()), 1, 0.01);
  // The view frames it: near the middle orbits stay, and beyond the edge they leave.
  const int64_t dwell = 30 * minibrot.period;
  EXPECT_EQ(std::ssize(plain_orbit(formula, minibrot, {0.01, 0.01}, dwell)), dwell - 1);
  EXPECT_LT(std::ssize(plain_orbit(formula, minibrot, {0.9, 0.9}, 20 * dwell)), 20 * dwell - 1);
}

TEST(Minibrot, GivesTheSkewThatMakesACopyRound) {
  const auto check = [](const Formula& formula, const View& view, int skip = 0) {
    const Minibrot found = find_minibrot(formula, view, {16, 9}, 5000, skip, {}).value();
    SCOPED_TRACE(found.center.re.text());
    expect_round_copy(formula, found);
    return found;
  };
  const Formula ship{kFamilies[1]};
  const View shallow = View::at(point("0.9", "-1.3"), 0.03);
  const Minibrot fifth = check(ship, shallow);
  EXPECT_EQ(fifth.period, 5);
  EXPECT_LT(check(ship, View::at(fifth.center, fifth.radius), 1).radius, fifth.radius);
  check({kFamilies[2]}, View::at(point("-1.2", "0.09"), 0.03));
  check({kFamilies[3]}, View::at(point("-1.4", "0.1"), 0.05));
  check(hybrid_of({"sqr", "negy store sqr mul", "sqr absx"}), View::at(point("-0.55", "0.6"), 0.1));
  EXPECT_TRUE(check(hybrid_of({"store sqr mul", "sqr"}), View::at(point("-0.9", "0.4"), 0.2)).skew.is_none());
  EXPECT_GT(check(ship, View::at(point("-1.727954141821650966215179624449", "-3.8668024939896880621732630e-8"), 1e-21))
                .skew.stretch,
            1e6);

  // Fraktaler 3.1's example stripe-colouring, by Claude Heiland-Allen, has a stretch of 2.273 at 123.69 + 1.51 degrees.
  const Skew skew = check(hybrid_of({"sqr", "absx absy negy sqr", "sqr", "sqr"}),
                          View::at(point("-1.9421562003146041625651282", "0.0013911978045800869614969297"), 3.5e-15))
                        .skew;
  EXPECT_LT(skew.distance_to({2.273, 125.2}), 0.01);
}

// The fold along the axis gives these two derivatives, and the ship lies on the side of the smaller.
TEST(Minibrot, FindsShipsOnTheNeedle) {
  const Minibrot third =
      find_minibrot({kFamilies[1]}, View::at(point("-1.76", "-0.02"), 0.05), {16, 9}, 100, 0, {}).value();
  EXPECT_EQ(third.period, 3);
  EXPECT_NEAR(third.center.re.to_double(), -1.7548776662466927, 1e-11);
  EXPECT_EQ(third.center.im, Decimal());
  EXPECT_NEAR(third.skew.stretch, 1, 0.01);
}

// In the first quadrant this formula is z^4 + c, which has a bulb of period 2 here, and a minibrot of period 3 past it.
TEST(Minibrot, TellsBulbsFromMinibrotsAtAHigherDegree) {
  const View view = View::at(point("0.57", "0.98"), 0.15);
  const Minibrot found = find_minibrot(hybrid_of({"store absx absy mul sqr"}), view, {1, 1}, 100, 0, {}).value();
  EXPECT_EQ(found.period, 3);
  EXPECT_NEAR(found.center.re.to_double(), 0.61454, 1e-5);
  EXPECT_NEAR(found.center.im.to_double(), 1.06441, 1e-5);
}

TEST(Minibrot, GivesUpWhereAHybridHasNone) {
  EXPECT_THROW(find_minibrot(hybrid_of({"absx", "sqr"}), View::at({}, 1), {1, 1}, 100, 0, {}), InputError);
  // The centre's orbit neither escapes nor settles, and must not be followed to the dwell.
  const View view = View::at(point("0.3", "0.7"), 0.25);
  EXPECT_NO_THROW(find_minibrot(hybrid_of({"store absx absy mul sqr"}), view, {16, 9}, kLargestDwell, 0, {}));
}

}  // namespace
}  // namespace plunge
