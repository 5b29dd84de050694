#include "iterate/orbit/orbit_iterator.h"

#include "core/base/threads.h"
#include "iterate/sampler/oracle.h"
#include "support/vector_targets.h"

namespace plunge {
namespace {

// A number near `value` with no zero digits to spare.
Big filled(double value, int64_t bits) {
  Big noise(bits);
  mpfr_sqrt(noise.get(), Big(std::abs(value) + 0.3, 53).get(), MPFR_RNDN);
  return Big(value, bits) + noise * Big(0x1p-30, 53);
}

BigComplex plain_step(const Formula& formula, const BigComplex& z, const BigComplex& c, int64_t bits) {
  PlainIteration next{z.re + Big(bits), z.im + Big(bits)};
  const auto fold = [](bool folds, Big& value) { return folds ? mpfr_abs(value.get(), value.get(), MPFR_RNDN) : 0; };
  fold(formula.family.abs_re_before, next.x), fold(formula.family.abs_im_before, next.y);
  if (formula.family.conjugate) next.y = Big() - next.y;
  next.raise(formula.power);
  fold(formula.family.abs_re_after, next.x), fold(formula.family.abs_im_after, next.y);
  return {next.x + c.re, next.y + c.im};
}

FloatExp distance(const BigComplex& a, const BigComplex& b) {
  return abs(BigComplex{a.re - b.re, a.im - b.im}.to_floatexp());
}

// Each step must be within 2^8 units of the precision that the gain leaves, which is worked out here from its
// definition. Returns the last value.
BigComplex expect_accurate_steps(const Formula& formula, const BigComplex& c, BigComplex z, int64_t bits, int steps) {
  OrbitIterator iterator(formula, c, bits, {z});
  double dropped_bits = 0;
  for (int step = 0; step < steps && abs(z.to_floatexp()) < 6; ++step) {
    const double slope = std::log2(formula.power) + (formula.power - 1) * abs(z.to_floatexp()).log2();
    dropped_bits = std::max(0.0, dropped_bits + slope);
    const BigComplex truth = plain_step(formula, z, c, bits + 200);
    iterator.step();
    z = iterator.waypoint().z;
    const double held_bits = std::max(80.0, static_cast<double>(bits) - dropped_bits);
    const FloatExp size = abs(z.to_floatexp());
    EXPECT_LT(distance(z, truth).log2(), 8 - held_bits + std::max(0.0, size.log2())) << "step " << step;
    EXPECT_LE(abs(iterator.to_floatexp() - z.to_floatexp()), size * 0x1p-51) << "step " << step;
    EXPECT_EQ(iterator.z(), iterator.to_floatexp().over(1));
  }
  return z;
}

TEST(OrbitIterator, AgreesWithMpfrForEveryFormulaAndKindOfLimb) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const int64_t bits : {80, 116, 117, 290, 522, 523, 700, 1500, 6272, 6273, 26784, 26785}) {
    for (const Family& family : kFamilies) {
      for (const double power : {2, 2, 5}) {
        SCOPED_TRACE(testing::Message() << family.name << " " << power << " at " << bits);
        const BigComplex c{filled(uniform(random) / 2 - 0.3, bits), filled(uniform(random) / 2, bits)};
        const BigComplex z{filled(uniform(random), bits), filled(uniform(random), bits)};
        expect_accurate_steps({family, power}, c, z, bits, bits < 2000 ? 30 : 3);
      }
    }
  }
}

// Near c = i the gain rises by over a bit a step, so every count of limbs is passed through.
TEST(OrbitIterator, TapersAndGivesTheSameBitsOnEveryProcessor) {
  for (const int64_t bits : {500, 1300}) {
    const Big tiny = filled(1, bits) * Big(FloatExp(1, 40 - bits), 53);
    const BigComplex c{tiny, Big(1, bits) + tiny};
    std::optional<BigComplex> first;
    for_each_vector_target([&](bool /*fused*/) {
      const BigComplex last = expect_accurate_steps({}, c, c, bits, static_cast<int>(bits) * 2 / 3);
      EXPECT_LT(last.re.bits(), bits / 2);
      if (!first) first = last;
      EXPECT_TRUE(distance(*first, last).is_zero());
    });
  }
}

// The columns of a product are greatest where every limb is at its limit, with one sign.
TEST(OrbitIterator, DoesNotOverflowOnTheLargestLimbs) {
  for (const auto& [limb_bits, count] : {std::pair(58, 9), {28, most_short_limbs(28)}, {27, most_short_limbs(27)}}) {
    const int64_t bits = int64_t{limb_bits} * count;
    Big part(2.73, bits + 8);
    mpfr_prec_round(part.get(), 20, MPFR_RNDN);
    for (int limb = 2; limb <= count; ++limb)
      part = part + Big(FloatExp(1, limb_bits * (1 - limb) - 1), bits + 8) - Big(FloatExp(1, -limb_bits * limb), 53);
    for (const Big& other : {part, Big() - part, Big()})
      expect_accurate_steps({}, {Big(-3.9, 53), Big()}, {part, other}, bits, 1);
  }
}

// Limbs that are zero are passed over, for as long as there are many.
TEST(OrbitIterator, IsAccurateWhereTheOrbitHasFewDigits) {
  for (const auto& [re, im] : {std::pair(0.0, 1.0), {-2.0, 0.0}, {-0.5, 0.25}, {-0.1, 0.3}, {0x1p-200, 1.0}}) {
    for (const Family& family : kFamilies) {
      const BigComplex c{Big(re, 53), Big(im, 53)};
      expect_accurate_steps({family, 2}, c, c, 3000, 20);
    }
  }
}

TEST(OrbitIterator, KeepsTheDigitsOfAClosePass) {
  for (const int64_t bits : {400, 3000}) {
    const BigComplex z{filled(0.6, bits), filled(-0.7, bits)}, square = plain_step({}, z, {}, bits);
    const Big rest(FloatExp(1.2345, 100 - bits), 53);
    const BigComplex c{rest - square.re, rest - square.im};
    const BigComplex pass = expect_accurate_steps({}, c, z, bits, 1);
    EXPECT_NEAR((pass.re / rest).to_floatexp().to_double(), 1, 1e-15);
  }
}

TEST(OrbitIterator, GivesTheSameBitsOnOneThreadAndTwo) {
  for (const int64_t bits : {SecondThread::kLeastBits, 3 * SecondThread::kLeastBits}) {
    for (const double power : {2, 3}) {
      const Formula formula{.power = power};
      const BigComplex c{filled(-0.2, bits), filled(0.5, bits)};
      const auto last_value = [&](int threads) {
        const ThreadLimit limit(threads);
        OrbitIterator iterator(formula, c, bits, {c});
        for (int step = 0; step < 100; ++step) iterator.step();
        return iterator.waypoint().z;
      };
      EXPECT_TRUE(distance(last_value(1), last_value(2)).is_zero()) << bits;
    }
  }
}

}  // namespace
}  // namespace plunge
