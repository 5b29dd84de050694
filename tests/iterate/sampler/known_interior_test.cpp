#include "iterate/sampler/oracle.h"

namespace plunge {
namespace {

// A row of 64 samples along the real axis, placed as a turned picture would place them: with rounding errors.
std::vector<double> counts_on_axis(const Formula& formula, const Point& anchor, FloatExp radius, double lift = 0) {
  const std::complex<double> turn = std::polar(1.0, 0.3);
  const FloatExp step = radius / 32;
  Patch patch{.center = 0, .radius = 40, .x = {}, .y = {}, .id = {}};
  for (int i = 0; i < 64; ++i) {
    const std::complex<double> position = std::complex(i - 31.5, lift - 7.3) / turn;
    patch.x.push_back(position.real());
    patch.y.push_back(position.imag());
    patch.id.push_back(i);
  }
  const Batch batch{.center = {0, step * 7.3 - anchor.im.to_floatexp()},
                    .step = ComplexExp{turn.real(), turn.imag()} * step,
                    .radius = patch.radius,
                    .patches = {&patch},
                    .dwell = 5000};
  std::vector<double> counts(64);
  Samplers().get(formula, View::at(anchor, radius))->sample(batch, {counts}, {});
  return counts;
}

TEST(KnownInterior, HoldsTheRealAxisAtAnyDepth) {
  for (const Family& family : kFamilies) {
    for (const char* radius : {"1e-3", "1e-9", "1e-40", "1e-400"}) {
      SCOPED_TRACE(testing::Message() << family.name << " " << radius);
      EXPECT_EQ(std::ranges::count(counts_on_axis({family}, point("-1.9", radius), floatexp(radius)), HUGE_VAL), 64);
      // Left of the tip nothing is inside.
      const std::vector<double> tip = counts_on_axis({family}, point("-2", "0"), floatexp(radius));
      for (int i = 0; i < 64; ++i) EXPECT_EQ(std::isfinite(tip[i]), i < 32) << i;
    }
  }
  for (const double count : counts_on_axis({}, point("-1.9", "0"), 1e-9, 1e-5)) EXPECT_TRUE(std::isfinite(count));
}

TEST(KnownInterior, EndsWhereMpfrSaysOrbitsEscape) {
  const std::array<std::pair<Formula, const char*>, 4> ends = {{{{}, "0.25"},
                                                                {{.power = 4}, "-1.26"},
                                                                {{kFamilies[1], 3}, "-1.414"},
                                                                {{.julia = point("-1.9", "0")}, "-1.966"}}};
  for (const auto& [formula, re] : ends) {
    const View view = View::at(point(re, "0"), 0.01);
    const std::vector<double> counts = counts_on_axis(formula, view.anchor, view.radius);
    for (int i = 0; i < 64; ++i) {
      const double truth = oracle_count(formula, view, {view.radius * ((i - 31.5) / 32), 0}, 500);
      EXPECT_EQ(std::isinf(counts[i]), std::isinf(truth)) << re << " " << i;
    }
  }
}

}  // namespace
}  // namespace plunge
