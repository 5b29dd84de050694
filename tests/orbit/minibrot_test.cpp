#include "orbit/minibrot.h"

#include "sampler/oracle.h"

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
  EXPECT_THROW(find_minibrot({kFamilies[1]}, View::at({}, 1), {1, 1}, 1000, 0, {}), InputError);
}

}  // namespace
}  // namespace plunge
