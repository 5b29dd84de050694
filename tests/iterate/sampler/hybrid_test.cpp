#include "iterate/sampler/oracle.h"
#include "support/sanitized.h"
#include "support/vector_targets.h"

namespace plunge {
namespace {

std::string text_of(const Formula& formula) {
  std::string text = formula.julia ? "a Julia set of " : "";
  for (const FormulaLine& line : formula.hybrid) text += line.text() + "; ";
  return text;
}

TEST(Hybrid, SeededRandomOnesAgreeWithMpfrAtEveryDepth) {
  const char* more = std::getenv("PLUNGE_HYBRIDS");  // For a longer search.
  const int count = more != nullptr ? std::stoi(more) : kSanitized ? 3 : 20;
  int deep = 0;
  for (int seed = 0; seed < count; ++seed) {
    std::mt19937 random(seed);
    Formula formula = random_hybrid(random);
    if (seed % 3 == 2) formula.julia = point("-0.4", "-0.62");
    for (const char* radius : {"1e-2", seed % 10 == 4 ? "1e-330" : "1e-30"}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ": " << text_of(formula) << radius);
      const View view = dive(formula, floatexp(radius), 5000);
      ASSERT_LE(view.radius, floatexp(radius));
      const Square square(formula, view, 5000);
      square.expect_exact(3);
      const auto [least, most] = std::ranges::minmax(square.counts);
      deep += view.radius < 1e-20 && !(most - least < 0.5) ? 1 : 0;
    }
  }
  EXPECT_GE(deep, count / 2) << "too few dives ended on detail";
}

TEST(Hybrid, EveryFusedInstructionSetGivesTheSameBits) {
  const Formula formula = hybrid_of({"absx sqr rot{20}", "store negy sqr absy mul", "sqr"});
  for (const char* radius : {"1e-2", "1e-20"}) {
    const View view = dive(formula, floatexp(radius), 2000);
    const Square best(formula, view, 2000);
    for_each_vector_target([&](bool fused) {
      const Square square(formula, view, 2000);
      square.expect_exact(3);
      EXPECT_TRUE(!fused || same_bits(square.counts, best.counts));
    });
  }
}

// Far from the set the count is 1 - log(log2 |z|) / m + a constant, whatever step it escapes at.
TEST(Hybrid, MixedDegreesLeaveNoSeamBetweenBands) {
  const Formula formula = hybrid_of({"sqr", "negy sqr mul", "sqr sqr sqr"}, point("0", "0"));
  const Square square(formula, View::at(point("1.5", "0"), 0.49), 100);
  const double mean = std::log(2 * 3 * 8) / 3;
  for (int i = 0; i < std::ssize(square.counts); ++i) {
    const double size = std::abs(1.5 + square.offset(i).over(1));
    EXPECT_NEAR(square.counts[i], 1 - std::log(std::log2(size)) / mean, 1e-9);
    // The band's share falls from 1 as |z| at the escape rises from 256 to 256^degree.
    double bits = std::log2(size);
    int64_t steps = 0;
    while (bits <= 8) bits *= formula.hybrid.at(steps++).degree();
    const Formula::Band band = formula.band_of(square.counts[i]);
    EXPECT_NEAR(band.share, 1 - std::log(bits / 8) / std::log(formula.hybrid.at(steps - 1).degree()), 1e-9);
    EXPECT_EQ(band.next_power, formula.hybrid.at(steps).degree());
    EXPECT_TRUE(formula.last_count(steps - 1) < square.counts[i] && square.counts[i] <= formula.last_count(steps));
  }
}

TEST(Hybrid, ProvesTheInsideWithoutReachingTheDwell) {
  const Formula formula = hybrid_of({"sqr", "absx absy sqr", "sqr mul"});
  for (const double radius : {1e-2, 1e-12}) {
    const Square square(formula, View::at(point("-0.1", "0.1"), radius), kLargestDwell);
    EXPECT_EQ(std::ranges::count(square.counts, HUGE_VAL), std::ssize(square.counts));
  }
}

}  // namespace
}  // namespace plunge
