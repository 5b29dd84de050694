#include "iterate/orbit/minibrot.h"
#include "iterate/sampler/oracle.h"
#include "support/sanitized.h"
#include "support/vector_targets.h"

namespace plunge {
namespace {

void expect_exact_on_every_target(const Formula& formula, const View& view, int64_t dwell, int wanted, int side = 32) {
  std::vector<double> best;
  for_each_vector_target([&](bool fused) {
    const Square square(formula, view, dwell, side);
    if (fused && !best.empty()) {
      EXPECT_TRUE(same_bits(square.counts, best));
      return;
    }
    square.expect_exact(wanted);
    best = square.counts;
  });
}

TEST(Sampler, EveryFormulaAgreesWithMpfrAtEveryDepth) {
  int cases = 0;
  for (const Family& family : kFamilies) {
    for (const double power : {2, 3, 7}) {
      for (const bool julia : {false, true}) {
        const Formula formula{family, power, julia ? std::optional(point("-0.4", "-0.62")) : std::nullopt};
        for (const char* radius : {"1e-2", "1e-30", "1e-330"}) {
          if (floatexp(radius) < 1e-100 && (power > (julia ? 2 : 3) || (power == 3 && family.has_abs())))
            continue;  // The oracle would take minutes.
          if (kSanitized && ++cases % 7 != 0) continue;
          SCOPED_TRACE(testing::Message() << family.name << " " << power << (julia ? " julia " : " ") << radius);
          const View view = dive(formula, floatexp(radius), 4000);
          ASSERT_LE(view.radius, floatexp(radius));
          expect_exact_on_every_target(formula, view, 4000, floatexp(radius) < 1e-100 ? 3 : 5);
        }
      }
    }
  }
}

TEST(Sampler, FractionalAndNegativePowersAgreeWithMpfr) {
  // Under the power -2 few points escape soon, except where c = -1 leads to the pole.
  const View whole = View::at(point("-0.1", "0.2"), 1.2), beside_pole = View::at(point("-1", "0.01"), 0.1);
  for (const Family& family : kFamilies) {
    for (const double power : {1.7, 2.5, -2.0, -3.5}) {
      SCOPED_TRACE(testing::Message() << family.name << " " << power);
      expect_exact_on_every_target({family, power}, power == -2 ? beside_pole : whole, 20, 6);
    }
  }
}

TEST(Sampler, IsExactWhereTheArithmeticChanges) {
  for (const char* radius : {"1e-6", "9e-7", "1e-13", "1e-154", "1e-239", "1e-241", "1e-308", "1e-324", "1e-2000"}) {
    SCOPED_TRACE(radius);
    expect_exact_on_every_target({}, View::at(point("0", "1"), floatexp(radius)), 8000, 3);
  }
}

// Off-centre minibrots are where perturbation without rebasing draws flat blobs.
TEST(Sampler, IsExactBesideMinibrotsThatAreOffTheAnchor) {
  for (const double power : {2, 3, 8}) {
    for (const char* radius : {"1e-3", "1e-8", "1e-20"}) {
      SCOPED_TRACE(testing::Message() << power << " " << radius);
      const Formula formula{.power = power};
      const auto minibrot = find_minibrot(formula, dive(formula, floatexp(radius), 2000), {1, 1}, 2000, 0, {});
      ASSERT_TRUE(minibrot);
      for (const double away : {0.0, 3.0, 200.0}) {
        const ComplexExp offset{minibrot->radius * away, minibrot->radius * (away / 3)};
        View view = View::at(minibrot->center.moved(offset * FloatExp(-1), minibrot->radius * 1e-9), minibrot->radius);
        view.offset = offset;
        SCOPED_TRACE(away);
        Square(formula, view, 30 * minibrot->period).expect_exact(5);
      }
    }
  }
}

TEST(Sampler, IsExactOnATileOfALargePicture) {
  View view = View::at(kSeahorse, floatexp("1e-22"));
  view.offset = {view.radius * 1.3, view.radius * -0.6};
  expect_exact_on_every_target({}, view, 15000, 3, 4000);
}

TEST(Sampler, IsExactWhenTheAnchorEscapesEarly) {
  View view = View::at(point("-2.00000000000000000002", "0"), floatexp("1e-20"));
  view.offset = {view.radius * 2.5, 0};
  expect_exact_on_every_target({}, view, 1000, 12);
}

// The orbit contracts for a long time before it escapes, and must not be taken for an inside one.
TEST(Sampler, IsExactBesideAParabolicPoint) {
  const Square square({}, View::at(point("0.250000001", "0"), floatexp("1e-17")), 200'000);
  EXPECT_NEAR(square.counts[5], square.oracle(5), 1e-7);
}

// z^4 + c with this constant takes 0 to a repelling fixed point, so its Julia set has detail at 0 at every depth.
TEST(Sampler, IsExactAtTheCriticalPointOfAJuliaSet) {
  Big root(1000);
  mpfr_cbrt(root.get(), Big(-2, 53).get(), MPFR_RNDN);
  const Formula formula{.power = 4, .julia = Point{Decimal::rounded(root, -280), {}}};
  for (const char* radius : {"1e-4", "1e-30"})
    Square(formula, View::at({}, floatexp(radius)), 1000, 1080).expect_exact(10);
}

TEST(Sampler, CountsDoNotDependOnTheDwell) {
  std::mt19937 random(3);
  for (const char* radius : {"1e-4", "1e-12", "1e-24", "3e-32"}) {
    const View view = View::at(kSeahorse, floatexp(radius));
    const Square full({}, view, 80000, 200);
    for (int trial = 0; trial < 6; ++trial) {
      const double some = full.counts[random() % full.counts.size()];
      const int64_t dwell = std::isfinite(some) ? std::llround(some) + 2 : 30000;
      const Square part({}, view, dwell, 200);
      for (size_t i = 0; i < full.counts.size(); ++i) {
        if (full.counts[i] < static_cast<double>(dwell) - 2.01 || std::isfinite(part.counts[i])) {
          ASSERT_EQ(part.counts[i], full.counts[i]) << radius << " at dwell " << dwell;
        }
      }
    }
  }
}

TEST(Sampler, ProvesPointsInsideLongBeforeTheDwell) {
  for (const View& view : {View::at(point("-0.12", "0.75"), 0.03), View::at(point("-0.12", "0.75"), floatexp("1e-50")),
                           View::at(kSeahorse, floatexp("1e-33"))}) {
    for (const double count : Square({}, view, kLargestDwell).counts) ASSERT_EQ(count, HUGE_VAL);
  }
}

// Beside a cusp or in a valley, orbits of both kinds crawl: many of those inside would not repeat within this dwell.
TEST(Sampler, TellsOrbitsThatSettleFromThoseThatCreepAway) {
  constexpr int64_t kDwell = 200'000;
  const std::array views = {View::at(point("-1.75", "0"), 3e-4), View::at(point("-1.76853", "0.00002"), 4e-5),
                            View::at(point("-0.743643887037151", "0.13182590420533"), 1e-7)};
  for (const View& view : views) {
    const Square square({}, view, kDwell);
    int proven = 0, undecided = 0;
    for (int i = 0; i < std::ssize(square.counts); ++i) {
      undecided += std::isnan(square.counts[i]) ? 1 : 0;
      if (!std::isinf(square.counts[i]) || ++proven % (kSanitized ? 64 : 4) != 0) continue;
      const std::complex<double> offset = square.offset(i).over(1);
      const double re = view.anchor.re.to_double() + offset.real(), im = view.anchor.im.to_double() + offset.imag();
      double x = 0, y = 0;
      for (int64_t step = 0; step < 2 * kDwell; ++step) y = 2 * std::exchange(x, x * x - y * y + re) * y + im;
      ASSERT_LT(x * x + y * y, 4) << i;
    }
    EXPECT_GT(proven, 15 * undecided);
  }
}

}  // namespace
}  // namespace plunge
