// The kernel against plain iteration in MPFR.
#include "iterate/opencl/on_device.h"
#include "iterate/orbit/minibrot.h"
#include "iterate/sampler/skewed.h"
#include "iterate/sampler/tail_oracle.h"

namespace plunge {
namespace {

class Kernel : public OnDevice {
 protected:
  static Square square_of(const Formula& formula, const View& view, int64_t dwell, int side = Square::kSide) {
    Square square(formula, view, dwell, side, {Channel::kGradient}, device());
    EXPECT_EQ(square.device_samples, 2 * std::ssize(square.counts));
    return square;
  }
};

INSTANTIATE_TEST_SUITE_P(, Kernel, testing::Values(Arithmetic::kDoubles, Arithmetic::kFloats),
                         [](const auto& test) { return std::string(name_of(test.param)); });

TEST_P(Kernel, EveryFormulaAgreesWithMpfr) {
  for (const Family& family : kFamilies) {
    for (const double power : {2, 3, 9}) {
      for (const bool julia : {false, true}) {
        if (julia && power > 2 && !family.holomorphic()) continue;
        const Formula formula{family, power, julia ? std::optional(point("-0.4", "-0.62")) : std::nullopt};
        for (const char* radius : {"1e-2", "1e-22"}) {
          SCOPED_TRACE(testing::Message() << family.name << " " << power << (julia ? " julia " : " ") << radius);
          square_of(formula, dive(formula, floatexp(radius), 1000), 1000).expect_exact(3);
        }
      }
    }
  }
}

TEST_P(Kernel, SeededRandomHybridsAgreeWithMpfr) {
  for (int seed = 0; seed < 12; ++seed) {
    std::mt19937 random(seed);
    Formula formula = random_hybrid(random);
    if (seed % 3 == 2) formula.julia = point("-0.4", "-0.62");
    for (const char* radius : {"1e-2", "1e-30"}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << " " << radius);
      square_of(formula, dive(formula, floatexp(radius), 1000), 1000).expect_exact(3);
    }
  }
}

TEST_P(Kernel, IsExactWhereTheArithmeticChanges) {
  for (const char* radius : {"1e-6", "9e-7", "1e-17", "1e-19", "1e-39", "1e-239", "1e-241", "1e-324", "1e-1000"}) {
    SCOPED_TRACE(radius);
    square_of({}, View::at(point("0", "1"), floatexp(radius)), 8000).expect_exact(3);
  }
  for (const double radius : {1.0, 1e6})
    square_of({.power = 64, .julia = point("0.1", "0.2")}, View::at({}, radius), 50).expect_exact(5);
}

// All imaginary parts are tiny here, and a fold must still know their signs.
TEST_P(Kernel, FoldsExactlyBesideTheRealAxis) {
  for (const auto& [im, radius] : {std::pair{"3e-61", "1e-60"}, {"3e-401", "1e-400"}}) {
    SCOPED_TRACE(radius);
    square_of({kFamilies[1]}, View::at(point("-1.9", im), floatexp(radius)), 4000).expect_exact(4);
  }
}

TEST_P(Kernel, RebasesBesideMinibrotsThatAreOffTheAnchor) {
  for (const double power : {2, 5}) {
    const Formula formula{.power = power};
    const auto minibrot = find_minibrot(formula, dive(formula, floatexp("1e-20"), 2000), {1, 1}, 2000, 0, {});
    ASSERT_TRUE(minibrot);
    for (const double away : {0.0, 200.0}) {
      SCOPED_TRACE(testing::Message() << power << " " << away);
      const ComplexExp offset{minibrot->radius * away, minibrot->radius * (away / 3)};
      View view = View::at(minibrot->center.moved(offset * FloatExp(-1), minibrot->radius * 1e-9), minibrot->radius);
      view.offset = offset;
      square_of(formula, view, 15 * minibrot->period).expect_exact(3);
    }
  }
}

// As in the processor's test: this Julia set has detail at 0 at every depth.
TEST_P(Kernel, IsExactAtTheCriticalPointOfAJuliaSet) {
  Big root(1000);
  mpfr_cbrt(root.get(), Big(-2, 53).get(), MPFR_RNDN);
  for (const char* radius : {"0.4", "1e-4", "1e-30"}) {
    square_of({.power = 4, .julia = Point{Decimal::rounded(root, -280), {}}}, View::at({}, floatexp(radius)), 1000,
              1080)
        .expect_exact(5);
  }
}

// The bound that docs/reference/opencl.md states. Both arithmetics take the same BLAs, so what differs is rounding.
// These views have the fewest bits to spare: the finest that is iterated plainly, and a tile of an 8K picture whose
// anchor is as far off as it may be.
TEST_P(Kernel, FloatsDisplaceNoSampleByAMillionthOfAStep) {
  if (GetParam() != Arithmetic::kFloats || !opencl::list_devices()[0].has_doubles) return;
  View far = View::at(kSeahorse, floatexp("1e-12"));
  far.offset = {far.radius * View::kFarthestAnchor, 0};
  for (const auto& [view, side] : {std::pair{View::at(kSeahorse, 0x1p-20), Square::kSide}, {far, 4320}}) {
    const Square floats = square_of({}, view, 4000, side);
    const Square doubles({}, view, 4000, side, {Channel::kGradient}, device(Arithmetic::kDoubles));
    std::vector<double> displacements;
    for (int i = 0; i < std::ssize(floats.counts); ++i) {
      const double slope = std::abs(doubles.gradient(i)) / std::numbers::ln2;
      if (std::isfinite(doubles.counts[i]) && slope < 1000)
        displacements.push_back(std::abs(floats.counts[i] - doubles.counts[i]) / slope);
    }
    ASSERT_GT(displacements.size(), 100);
    EXPECT_LT(std::ranges::max(displacements), 1e-6);
  }
}

TEST_P(Kernel, KeepsTheShortAxisOfASkewOrLeavesItToTheProcessor) {
  const View view = View::at(point("0", "1"), 1e-40);
  const Patch patch{0, 20, {3.3, -7.1, 11.6}, {5.2, 9.9, -1.4}, {0, 1, 2}};
  const Batch batch{{}, {view.radius / 16, 0}, patch.radius, {&patch}, 1000};
  for (const double stretch : {30.0, 1e6}) {
    Samplers samplers(nullptr, 0, device());
    std::array<double, 3> counts{};
    sample_skewed(*samplers.get({}, view), batch, {stretch, 0}, {counts}, {});
    EXPECT_EQ(samplers.device_samples(), GetParam() == Arithmetic::kFloats && stretch > 1000 ? 0 : 3);
    for (size_t i = 0; i < counts.size(); ++i) {
      const ComplexExp offset = ComplexExp{patch.x[i] * stretch, patch.y[i] / stretch} * batch.step.re;
      EXPECT_NEAR(counts[i], oracle_count({}, view, offset, batch.dwell), 1e-6);
    }
  }
}

TEST_P(Kernel, FindsPointsInsideLongBeforeTheDwell) {
  const Formula hybrid = hybrid_of({"sqr", "absx absy sqr", "sqr mul"});
  for (const auto& [formula, view] : {std::pair{Formula(), View::at(point("-0.12", "0.75"), 0.03)},
                                      {Formula(), View::at(point("-0.12", "0.75"), floatexp("1e-50"))},
                                      {Formula(), View::at(kSeahorse, floatexp("1e-33"))},
                                      {Formula{.julia = Point()}, View::at({}, 0.5)},
                                      {hybrid, View::at(point("-0.1", "0.1"), 1e-2)}}) {
    for (const double count : square_of(formula, view, kLargestDwell).counts) ASSERT_EQ(count, HUGE_VAL);
  }
}

TEST_P(Kernel, TailsAgreeWithMpfr) {
  const Formula hybrid = hybrid_of({"absx sqr rot{20}", "sqr mul"});
  for (const Formula& formula : {Formula(), Formula{kFamilies[1], 2, point("-0.4", "-0.62")}, hybrid}) {
    for (const char* radius : {"1", "1e-10"})
      expect_true_statistics(formula, dive(formula, floatexp(radius), 1000), 1000, 4, 32, device());
  }
  expect_true_statistics({.power = 40}, View::at(point("-0.1", "0.2"), 1.2), 20, 4, 32, device());
  // Here BLAs reach to within a few steps of the escape.
  for (const char* radius : {"1e-5", "1e-400"}) {
    View view = View::at(point("-2", "0"), floatexp(radius));
    view.offset = {view.radius * 0.7, view.radius * 0.4};
    expect_true_statistics({}, view, 2000, 4, 32, device());
  }
}

// So that no channel can be added to the processor's code alone.
TEST_P(Kernel, WritesEveryChannelAsTheProcessorDoes) {
  for (const View& view : {View::at(point("-0.5", "0.1"), 1.2), View::at(point("0", "1"), 1e-30)}) {
    for (const ChannelInfo& info : kChannelTable) {
      const Square own({}, view, 200, 32, {info.channel}, device()), usual({}, view, 200, 32, {info.channel});
      EXPECT_TRUE(same_bits(own.counts, own.counts_with_channels));
      int differing = 0;
      for (size_t i = 0; i < own.planes.size(); ++i)
        differing += std::abs(own.planes[i] - usual.planes[i]) <= 1e-3 * (1 + std::abs(usual.planes[i])) ? 0 : 1;
      EXPECT_LE(differing, 10) << info.name;
    }
  }
}

}  // namespace
}  // namespace plunge
