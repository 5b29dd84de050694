#include <gtest/gtest.h>

#include <random>

#include "core/numeric/decimal.h"

namespace plunge {
namespace {

TEST(Decimal, SpellingsOfOneNumberAreEqual) {
  for (const char* text : {"1e-9", "1.0E-09", "0.000000001", "+.1e-8", "0010e-010"})
    EXPECT_EQ(Decimal::parse(text)->text(), "1e-9") << text;
  for (const char* text : {"-0.75", "250", "1.5e-1000", "0.0001", "0", "12.5"})
    EXPECT_EQ(Decimal::parse(text)->text(), text);
}

TEST(Decimal, RefusesWhatIsNotANumber) {
  for (const char* text : {"", ".", "e5", "1e", "1,5", "nan", "1@2", "--1", "1e-99999999999", "1 "})
    EXPECT_FALSE(Decimal::parse(text)) << text;
}

TEST(Decimal, RoundsToAPlace) {
  const auto rounded = [](double value, int place) { return Decimal::rounded(Big(value, 64), place).text(); };
  EXPECT_EQ(rounded(0.9996, -3), "1");
  EXPECT_EQ(rounded(-0.1234, -2), "-0.12");
  EXPECT_EQ(rounded(0.06, -1), "0.1");
  EXPECT_EQ(rounded(0.04, -1), "0");
  EXPECT_EQ(rounded(0.009, -1), "0");
}

TEST(Point, KeepsATenthExactAtDepth) {
  const Point tenth{*Decimal::parse("0.1"), {}};
  const FloatExp tiny = Decimal::parse("1e-1000")->to_floatexp();
  const Point moved = tenth.moved({tiny * 3, {}}, tiny * 0.5);
  EXPECT_EQ(moved.re.text(), "0.1" + std::string(998, '0') + "3");
  EXPECT_NEAR(moved.minus(tenth, tiny).over(tiny).real(), 3, 1e-12);
}

TEST(FloatExp, RoundsAsMpfrDoes) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> mantissa(-2, 2);
  for (int i = 0; i < 2000; ++i) {
    const FloatExp a(mantissa(random), -5000), b(mantissa(random), static_cast<int>(random() % 140) - 5070);
    const Big x(a, 53), y(b, 53);
    EXPECT_EQ(a + b, (x + y).to_floatexp());
    EXPECT_EQ(a * b, (x * y).to_floatexp());
    EXPECT_EQ(a / b, (x / y).to_floatexp());
    EXPECT_EQ(a < b, mpfr_less_p(x.get(), y.get()) != 0);
    EXPECT_NEAR((sqrt(abs(b)) * sqrt(abs(b)) / abs(b)).to_double(), 1, 1e-15);
  }
}

}  // namespace
}  // namespace plunge
