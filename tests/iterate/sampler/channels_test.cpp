#include <numbers>

#include "iterate/orbit/minibrot.h"
#include "iterate/sampler/tail_oracle.h"
#include "support/sanitized.h"
#include "support/vector_targets.h"

namespace plunge {
namespace {

TEST(Channels, OfEveryFormulaAgreeWithMpfr) {
  for (const Family& family : kFamilies) {
    for (const double power : {2, 5}) {
      for (const bool julia : {false, true}) {
        const Formula formula{family, power, julia ? std::optional(point("-0.4", "-0.62")) : std::nullopt};
        for (const char* radius : {"1", "1e-10"}) {
          SCOPED_TRACE(testing::Message() << family.name << " " << power << (julia ? " julia " : " ") << radius);
          expect_true_statistics(formula, dive(formula, floatexp(radius), 1000), 1000, 4);
        }
      }
    }
    for (const double power : {1.7, -3.5, 40.0})
      expect_true_statistics({family, power}, View::at(point("-0.1", "0.2"), 1.2), 20, 4);
  }
}

TEST(Channels, OfHybridsAgreeWithMpfr) {
  for (const Formula& formula :
       {hybrid_of({"sqr", "negy sqr mul", "sqr absx"}), hybrid_of({"sqr rot{10}", "sqr", "sqr mul"}),
        hybrid_of({"absy sqr", "sqr sqr"}, point("-0.4", "-0.62"))}) {
    for (const char* radius : {"1", "1e-20"}) {
      SCOPED_TRACE(testing::Message() << formula.hybrid[0].text() << " " << radius);
      const View view = dive(formula, floatexp(radius), 1000);
      expect_true_statistics(formula, view, 1000, 4);
      expect_true_statistics(formula, view, 1000, 4, 4000);
    }
  }
}

// The series takes all of a smooth tile to within a few steps of its escape. BLAs do the same where offsets grow fast,
// as they do at the tip, or where the anchor escapes.
TEST(Channels, CoverTheStepsThatWereSkipped) {
  for (const Family& family : {kFamilies[0], kFamilies[1]}) {
    for (const char* radius : {"1e-5", "1e-100", "1e-400"}) {
      SCOPED_TRACE(testing::Message() << family.name << " " << radius);
      View view = View::at(point("-2", "0"), floatexp(radius));
      view.offset = {view.radius * 0.7, view.radius * 0.4};
      expect_true_statistics({family}, view, 2000, 4);
      expect_true_statistics({family}, view, 2000, 4, 4000);
    }
    expect_true_statistics({family}, View::at(point("0.2501", "0"), 1e-30), 2000, 4);
  }
  View view = View::at(kSeahorse, floatexp("1e-22"));
  view.offset = {view.radius * 1.3, view.radius * -0.6};
  expect_true_statistics({}, view, 15000, 3, 4000);
}

TEST(Channels, KeepTheirContrastAtMillionsOfIterations) {
  // Zooms toward the edge of a minibrot of period 8007, until all counts pass a million.
  constexpr int64_t kDwell = 4'000'000;
  View view = View::at(kSeahorse, floatexp("3e-32"));
  for (int zooms = 0;; ++zooms) {
    ASSERT_LT(zooms, 20);
    const Square square({}, view, kDwell, 32, {});
    std::vector<std::pair<double, int>> escaped;
    for (int i = 0; i < std::ssize(square.counts); ++i)
      if (std::isfinite(square.counts[i])) escaped.emplace_back(square.counts[i], i);
    std::ranges::sort(escaped);
    if (escaped.at(0).first > 1e6) break;
    const int target = escaped[escaped.size() * 49 / 50].second;
    view = View::at(view.anchor.moved(square.offset(target), view.radius * 1e-6), view.radius / 32);
  }
  const Square deep({}, view, kDwell, 32, kOfOrbits);
  const Square shallow({}, View::at(point("-0.745", "0.113"), 0.01), 1000, 32, kOfOrbits);
  const auto spread = [](const Square& square, size_t statistic) {
    std::vector<double> values;
    for (int i = 0; i < std::ssize(square.counts); ++i)
      if (std::isfinite(square.counts[i])) values.push_back(sampled_statistics(square, i)[statistic]);
    std::ranges::sort(values);
    return values.at(values.size() * 9 / 10) - values.at(values.size() / 10);
  };
  for (size_t i = 0; i < Statistics().size(); ++i) EXPECT_GT(spread(deep, i), spread(shallow, i) / 4) << i;
}

TEST(Channels, DoNotJumpFromOneCountToTheNext) {
  const Square square({}, View::at(point("-0.7", "0.5"), 0.05), 1000, 32, kOfOrbits);
  const auto band = [](const Square& of, int i) { return std::floor(of.counts[i] + Formula().count_lag()); };
  // Zooms in on the edge of a band, until neighbouring samples are all but the same point.
  View view = square.view;
  for (int zooms = 0;; ++zooms) {
    const Square near({}, view, 1000, 32, kOfOrbits);
    int edge = 16 * Square::kSide;
    while (edge < 32 * Square::kSide - 1 &&
           (edge % Square::kSide == 31 || !(std::abs(band(near, edge) - band(near, edge + 1)) == 1)))
      ++edge;
    ASSERT_LT(edge, 32 * Square::kSide - 1);
    if (zooms == 4) {
      for (size_t i = 2; i < Statistics().size(); ++i)
        EXPECT_NEAR(sampled_statistics(near, edge)[i], sampled_statistics(near, edge + 1)[i], 1e-4);
      return;
    }
    view = View::at(view.anchor.moved(near.offset(edge, 0.5), view.radius * 1e-6), view.radius / 16);
  }
}

TEST(Channels, AreTheSameInAnySetAndOnEveryFusedTarget) {
  const View view = View::at(kSeahorse, floatexp("1e-9"));
  const Square all({}, view, 3000, 32, kOfOrbits | Channels{Channel::kGradient, Channel::kInterior});
  for_each_vector_target([&](bool fused) {
    for (const ChannelInfo& info : kChannelTable) {
      if (!fused) return;
      const Square one({}, view, 3000, 32, {info.channel});
      EXPECT_TRUE(same_bits(one.counts_with_channels, all.counts));
      for (int i = 0; i < std::ssize(all.counts); ++i)
        ASSERT_EQ(one.value(i, info.channel), all.value(i, info.channel)) << info.name;
    }
  });
}

std::complex<double> pair_of(const Square& square, int i, int first) {
  return {square.value(i, Channel::kInterior, first), square.value(i, Channel::kInterior, first + 1)};
}

TEST(Multiplier, HasItsClosedFormsInTheCardioidAndTheMainBulb) {
  // The last two views are perturbed, and so deep within a component that BLAs could pass over its period.
  for (const View& view : {View::at(point("-0.5", "0"), 0.8), View::at(point("-0.3", "0.4"), 1e-20),
                           View::at(point("-1.1", "0.2"), floatexp("1e-500"))}) {
    const Square square({}, view, 1000, 32, {Channel::kInterior});
    int inside = 0;
    for (int i = 0; i < std::ssize(square.counts); ++i) {
      const auto c = std::complex(view.anchor.re.to_double(), view.anchor.im.to_double()) + square.offset(i).over(1);
      const std::complex<double> fixed = 1.0 - std::sqrt(1.0 - 4.0 * c), second = 4.0 * (c + 1.0);
      if (std::isfinite(square.counts[i])) {
        EXPECT_EQ(square.value(i, Channel::kInterior, 2), 0);
      }
      if (std::abs(fixed) >= 1 && std::abs(second) >= 1) continue;
      ++inside;
      const bool in_bulb = std::abs(second) < 1;
      ASSERT_EQ(square.value(i, Channel::kInterior, 2), in_bulb ? 2 : 1);
      ASSERT_LT(std::abs(pair_of(square, i, 0) - (in_bulb ? second : fixed)), 1e-6);
      const std::complex<double> normal = in_bulb ? second : fixed * std::polar(1.0, std::arg(1.0 - fixed));
      ASSERT_LT(std::abs(pair_of(square, i, 3) - normal), 1e-5);
    }
    EXPECT_GT(inside, 500);
  }
}

// Iterates in MPFR until the orbit has settled, reads the period off it, and multiplies the derivatives round the
// cycle.
void expect_true_multipliers(const Formula& formula, const View& view, int64_t base_period, int wanted) {
  const Square square(formula, view, 100 * base_period, 32, {Channel::kInterior});
  std::mt19937 random(5);
  int judged = 0;
  for (int tries = 0; tries < 2000 && judged < wanted; ++tries) {
    const int index = static_cast<int>(random() % square.counts.size());
    if (std::isfinite(square.counts[index])) continue;
    std::vector<ComplexExp> orbit;
    if (std::isfinite(oracle_count(formula, view, square.offset(index), square.dwell, &orbit))) continue;
    const auto nearest =
        std::min_element(orbit.end() - 8 * base_period, orbit.end(), [](auto a, auto b) { return abs(a) < abs(b); });
    ComplexExp multiplier{1, 0};
    int64_t period = 0;
    FloatExp miss = 1;
    while (miss > 0.01 && period < 8 * base_period) {
      const ComplexExp z = nearest[-++period];
      multiplier = multiplier * FloatExp(formula.power);
      for (int k = 1; k < formula.power; ++k) multiplier = multiplier * z;
      miss = abs(z - *nearest) / abs(z);
    }
    if (miss > 1e-6 || abs(multiplier) > 0.8) continue;
    ++judged;
    EXPECT_EQ(square.value(index, Channel::kInterior, 2), period) << index;
    EXPECT_LT(std::abs(pair_of(square, index, 0) - multiplier.over(1)), 1e-4) << index;
  }
  EXPECT_EQ(judged, wanted);
}

// Reflections keep lengths, so the multiplier's size is the product of p |z|^(p - 1) round the cycle.
TEST(Multiplier, AgreesWithMpfrForFoldsAndHybrids) {
  for (const Formula& formula : {Formula{.family = kFamilies[1]}, Formula{.family = kFamilies[2], .power = 3},
                                 Formula{.family = kFamilies[3]}, hybrid_of({"sqr", "absx sqr rot{20}", "sqr mul"})}) {
    for (const char* radius : {"0.3", "1e-14"}) {
      SCOPED_TRACE(testing::Message() << formula.lines()[0].text() << " " << radius);
      const auto minibrot = find_minibrot(formula, dive(formula, floatexp(radius), 2000), {1, 1}, 2000, 0, {}).value();
      const View view = View::at(minibrot.center, minibrot.radius / 8, 0, minibrot.skew);
      const Square square(formula, view, 60 * minibrot.period, 32, {Channel::kInterior});
      // Nothing unless the orbit has settled on a cycle of the minibrot's period.
      const auto true_size = [&](int index, std::complex<double> nudge) -> std::optional<double> {
        std::vector<ComplexExp> orbit;
        if (std::isfinite(oracle_count(formula, view, square.offset(index, nudge), square.dwell, &orbit))) return {};
        if (abs(orbit.back() - orbit.end()[-1 - minibrot.period]) > abs(orbit.back()) * 1e-9) return {};
        FloatExp size = 1;
        for (int64_t age = 0; age < minibrot.period; ++age) {
          const int degree = formula.lines().at(square.dwell - age).degree();
          size = size * degree * FloatExp::exp2(abs(orbit.end()[-1 - age]).log2() * (degree - 1));
        }
        return size.to_double();
      };
      int judged = 0;
      for (int index = 7; index < std::ssize(square.counts) && judged < 3; index += 101) {
        const auto size = true_size(index, 0), right = true_size(index, 0.01), above = true_size(index, {0, 0.01});
        if (!size || !right || !above) continue;
        ++judged;
        EXPECT_EQ(square.value(index, Channel::kInterior, 2), minibrot.period);
        EXPECT_NEAR(std::abs(pair_of(square, index, 0)), *size, 0.01);
        const std::complex<double> uphill(*right - *size, *above - *size);
        EXPECT_LT(std::abs(pair_of(square, index, 3) - uphill * (*size / std::abs(uphill))), 0.05);
      }
      EXPECT_EQ(judged, 3);
    }
  }
}

TEST(Multiplier, AgreesWithMpfrInDeepMinibrots) {
  for (const auto& [power, radius] : {std::pair{2, "1e-3"}, {2, "1e-15"}, {2, "1e-70"}, {3, "1e-12"}, {6, "1e-8"}}) {
    SCOPED_TRACE(testing::Message() << power << " " << radius);
    const Formula formula{.power = static_cast<double>(power)};
    const auto minibrot = find_minibrot(formula, dive(formula, floatexp(radius), 2000), {1, 1}, 2000, 0, {});
    ASSERT_TRUE(minibrot);
    for (const double away : {0.0, 100.0}) {
      const ComplexExp offset{minibrot->radius * away, minibrot->radius * (away / 3)};
      View view = View::at(minibrot->center.moved(offset * FloatExp(-1), minibrot->radius * 1e-9), minibrot->radius);
      view.offset = offset;
      expect_true_multipliers(formula, view, minibrot->period, kSanitized ? 1 : 3);
    }
  }
  expect_true_multipliers({}, View::at(point("-0.12", "0.8"), 0.15), 6, 30);
  expect_true_multipliers({}, View::at(point("-1.76", "0.002"), 1e-30), 3, 2);
  expect_true_multipliers({.julia = point("-0.12", "0.77")}, View::at({}, 1), 3, 3);
}

}  // namespace
}  // namespace plunge
