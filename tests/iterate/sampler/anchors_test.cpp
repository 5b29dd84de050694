// A count must not depend on where the anchor lies, or on how deep the film goes on. scripts/sweep runs more seeds.
#include <numeric>

#include "iterate/sampler/random_views.h"
#include "support/sanitized.h"

namespace plunge {
namespace {

constexpr double kNudge = 1e-3;  // In steps.

struct Tally {
  int views = 0, escaping = 0, inside = 0, chaotic = 0, wrong = 0;
};

// Unescaped points all count alike.
double gap_between(double a, double b) {
  return std::isfinite(a) != std::isfinite(b) ? HUGE_VAL : std::isfinite(a) ? std::abs(a - b) : 0;
}

// Folds give chaotic orbits that only seldom escape. Such an orbit soon parts from that of a nudged point.
bool is_chaotic_before_escape(const Square& square, int index) {
  std::vector<ComplexExp> own, nudged;
  const auto steps = static_cast<int64_t>(square.counts[index]);
  oracle_count(square.formula, square.view, square.offset(index), steps, &own);
  oracle_count(square.formula, square.view, square.offset(index, kNudge), steps, &nudged);
  return !std::ranges::equal(own, nudged, [](const auto& a, const auto& b) { return abs(a - b) <= abs(a) / 64; });
}

// A count is right if plain iteration gives it within 1/1000 of a step, plus what 128 iterations at the limit of a BLA
// may move a point that far from the anchor. Where that changes counts wildly, nothing can be said.
void judge(const Square& square, int index, Tally& tally) {
  constexpr double kCalm = 0.5;
  constexpr int kNudges = 48;
  const double nudge = kNudge + 128 * 0x1p-28 * (abs(square.view.offset) / square.step).to_double();
  const double truth = square.oracle(index), error = gap_between(square.counts[index], truth);
  double change = std::isinf(truth) && error > 0 && is_chaotic_before_escape(square, index) ? HUGE_VAL : 0;
  for (int i = 0; i < kNudges && error > 1e-7 + change && change < kCalm; ++i)
    change = std::max(change, gap_between(truth, square.oracle(index, std::polar(nudge * (1 - i / 64.0), i * 2.4))));
  if (change >= kCalm) {
    ++tally.chaotic;
  } else if (error <= 1e-7 + change) {
    ++(std::isfinite(truth) ? tally.escaping : tally.inside);
  } else {
    ++tally.wrong;
    ADD_FAILURE() << "sample " << index << " has " << square.counts[index] << " for " << truth << " +- " << change;
  }
}

// MPFR is too slow for every sample. So all are computed again about an anchor of their own, and MPFR judges those that
// differ most for the calmness of their place, and some others.
void judge(const RandomViews::Case& made, Tally& tally) {
  SCOPED_TRACE(made.text);
  const View& view = made.view;
  const Square square(made.formula, view, made.dwell, made.view_side);
  const Square again(made.formula, View::at(view.center(), view.radius, 0, view.skew), made.dwell, made.view_side);
  EXPECT_TRUE(same_bits(square.counts, square.counts_with_channels));
  const auto suspicion = [&](int i) {
    const auto roughness = [i](const Square& of) {
      return gap_between(of.counts[i], of.counts[i ^ 1]) + gap_between(of.counts[i], of.counts[i ^ Square::kSide]);
    };
    const double gap = std::min(gap_between(square.counts[i], again.counts[i]), 1e9);
    return gap / (1e-3 + std::min(roughness(square), roughness(again)));
  };
  std::vector<int> order(square.counts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, std::mt19937(tally.views++));
  std::vector<double> suspicions(order.size());
  for (const int i : order) suspicions[i] = suspicion(i);
  std::stable_sort(order.begin() + 1, order.end(), [&](int a, int b) { return suspicions[a] > suspicions[b]; });
  for (int i = 0; i < 2 || (i < 4 && suspicions[order[i]] > 1e-3); ++i) judge(square, order[i], tally);
}

TEST(Anchors, SeededViewsAboutMinibrotsAgreeWithMpfr) {
  uint32_t first = 0, end = kSanitized ? 2 : 16;
  int64_t longest_period = 250;
  if (const char* seeds = std::getenv("PLUNGE_SWEEP_SEEDS")) {
    std::istringstream(seeds) >> first >> end;
    longest_period = 3000;
  }
  Tally tally;
  for (uint32_t seed = first; seed < end; ++seed) {
    RandomViews views(seed, longest_period);
    for (int number = 0; number < 8; ++number) {
      SCOPED_TRACE(fmt::format("seed {}, view {}", seed, number));
      judge(views.next(), tally);
    }
  }
  fmt::print("swept: {} views, {} escaping, {} inside, {} chaotic, {} wrong\n", tally.views, tally.escaping,
             tally.inside, tally.chaotic, tally.wrong);
  EXPECT_GT(tally.escaping + tally.inside, tally.views);
}

void expect_all_right(const Formula& formula, const View& view, int64_t dwell) {
  const Square square(formula, view, dwell);
  Tally tally;
  for (int index = 5; index < std::ssize(square.counts); index += 97) judge(square, index, tally);
  EXPECT_LE(tally.chaotic, 3);
}

// Its orbit settles a step after a close pass, where the rounding of Z + d is 10^10 times the size of the minibrot.
TEST(Anchors, AViewWithinADeepMinibrotIsAllInside) {
  const Point within = point("0.35812872594391488873104302983938767035", "0.50676313100032099586996303098278276422");
  const Square square({}, View::at(within, floatexp("5.82e-30")), kLargestDwell);
  EXPECT_EQ(std::ranges::count(square.counts, HUGE_VAL), std::ssize(square.counts));
}

// The second step folds at Re c^2 = 0, so the diagonal is a mirror. Doubles cannot tell which side the anchor is on.
TEST(Anchors, AFoldAfterASquareLiesWhereItShould) {
  for (const Formula& formula : {Formula{.family = kFamilies[3]}, hybrid_of({"sqr", "sqr absx rot{5}", "sqr"})}) {
    for (const FloatExp radius : {floatexp("1e-22"), floatexp("1e-260")}) {
      // Along the diagonal, to where points begin to last.
      constexpr int64_t kDwell = 3000;
      View view = View::at(point("0", "0"), radius);
      for (FloatExp stride = 1; stride > radius; stride = stride / 2) {
        if (std::isinf(oracle_count(formula, view, {-stride, -stride}, static_cast<int64_t>(20 - 2 * stride.log2()))))
          view.anchor = view.anchor.moved({-stride, -stride}, radius * 1e-6);
      }
      view.anchor = view.anchor.moved({radius / 2, 0}, radius * 1e-6);
      const Square square(formula, view, kDwell);
      square.expect_exact(8);
    }
  }
}

// Steps that only add c take z out to 3c and back, so an orbit that passes |z| = 4 need not escape.
TEST(Anchors, AnOrbitOutlastsLinesThatOnlyAdd) {
  const Formula formula = hybrid_of({"sqr", "add", "add", "negx negy", "add"});
  expect_all_right(formula, View::at(point("-2", "1e-21"), 1e-20), 2000);
}

// Orbits creep past the edge of a minibrot of size 3e-10, and each lap adds the rounding of c to their error.
TEST(Anchors, AJuliaSetBesideASmallMinibrotIsRightAtItsCriticalPoint) {
  const Formula formula = hybrid_of({"sqr negx"}, point("-0.790217002910634959", "1.416763412545644175"));
  const Square square(formula, View::at(point("0", "0"), 1.43e-5), 2355);
  Tally tally;
  for (int index = 0; index < std::ssize(square.counts); ++index)
    if (std::isfinite(square.counts[index]) && square.counts[index] > 900) judge(square, index, tally);
  EXPECT_GT(tally.escaping, 10);
}

// Each lap cubes the offset, and soon the rim of the tile winds more often than it has points.
TEST(Anchors, NoSeriesSpansTheNucleusOfACubicMinibrot) {
  const Point nucleus = point(
      "-0.3173949555648432655129367370489031927323164913282088731076039167772256533172871333920593413159752"
      "76882489910119698298409057354883917507394899950666481482638436331934166064528347384924285407226515",
      "1.25142597455723135950408851865913003716940217722890786514461121848760458856353302713497265053713906"
      "4508539170754875013451614531148338996607024760341348750842591558090327432771466463979137758200256");
  expect_all_right({.power = 3}, View::at(nucleus, floatexp("9.875e-177")), 3000);
}

// The Julia set of -2 holds the real axis from -2 to 2, but that of a c just beyond has a gap about zero.
TEST(Anchors, TheRealAxisIsInsideOnlyIfTheConstantIs) {
  const Formula formula{.julia = point("-2.000000000000000000000000000001", "0")};
  View view = View::at(point("0", "0"), 1e-17);
  view.offset.im = view.radius * (-0.41 * 2 / Square::kSide);
  const Square square(formula, view, 1000);
  EXPECT_TRUE(std::ranges::all_of(square.counts, [](double count) { return std::isfinite(count); }));
}

}  // namespace
}  // namespace plunge
