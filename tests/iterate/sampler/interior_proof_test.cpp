#include "iterate/orbit/minibrot.h"
#include "iterate/orbit/orbit_builder.h"
#include "iterate/sampler/cycle_finder.h"
#include "iterate/sampler/oracle.h"

namespace plunge {
namespace {

// The cardioid is the image of the unit disc under m / 2 - m^2 / 4.
bool in_cardioid(std::complex<double> c) { return std::abs(1.0 - std::sqrt(1.0 - 4.0 * c)) < 1; }

double distance_to_cardioid(std::complex<double> c) {
  double least = HUGE_VAL;
  for (int i = 0; i < 4000; ++i) {
    const std::complex<double> m = std::polar(1.0, i * std::numbers::pi / 2000);
    least = std::min(least, std::abs(m / 2.0 - m * m / 4.0 - c));
  }
  return least;
}

// For a copy of the set whose nucleus is at dc = 0, and whose size is one step.
template <class Finder>
void expect_discs_in_cardioid(Finder& finder, FloatExp size, int64_t period) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> coordinate(-0.7, 0.7);
  const cycle_search::Cycle cycle = finder.find({size * 0.1, 0}, period);
  ASSERT_EQ(cycle.period, period);
  for (int i = 0; i < 40; ++i) {
    const std::complex<double> c(coordinate(random), coordinate(random));
    const ComplexExp dc{size * c.real(), size * c.imag()};
    const double radius = finder.inside_radius(dc, cycle), distance = in_cardioid(c) ? distance_to_cardioid(c) : 0;
    EXPECT_LE(radius, distance) << c;
    if (std::abs(c) > 0.1 && distance > 0.05) {
      EXPECT_GT(radius, distance / 8) << c;
    }
    // The bound holds for a multiple of the period too.
    EXPECT_LE(finder.inside_radius(dc, {.period = 3 * period, .z = cycle.z}), distance);
  }
}

TEST(InteriorProof, DiscsLieInTheCardioidAndAreNotFarTooSmall) {
  const Task task;
  cycle_search::CycleFinder<std::complex<double>> finder(Formula().lines(), nullptr, {1, 0}, task);
  expect_discs_in_cardioid(finder, 1, 1);
}

// Minibrots near the tip of the needle are all but exact copies of the set.
TEST(InteriorProof, DiscsLieInTheCardioidOfADeepMinibrot) {
  const Minibrot minibrot = find_minibrot({}, View::at(point("-2", "0"), 1e-180), {1, 1}, 1000, 0, {}).value();
  ASSERT_LT(minibrot.radius, floatexp("1e-330"));
  OrbitBuilder builder({}, minibrot.center, minibrot.radius, OrbitBuilder::Start::kCriticalPoint, {});
  builder.extend(minibrot.period, {});
  // Its size is 1 / (b l^2), where l is the product of 2z over a period and b sums 1 / l along the way.
  FloatExp l = 1, b = 1;
  const std::vector<std::complex<double>> z = builder.orbit().values(minibrot.period - 1);
  for (size_t i = 1; i < z.size(); ++i) l = l * (2 * z[i].real()), b = b + 1 / l;
  const FloatExp size = 1 / (b * l * l);
  const Task task;
  OrbitReader reader(builder.orbit());
  cycle_search::CycleFinder<ComplexExp> finder(Formula().lines(), &reader, {size, 0}, task);
  expect_discs_in_cardioid(finder, size, minibrot.period);
}

// The edge passes through m / 2 - m^2 / 4 for m = (4i - 3) / 5, and its outward normal there is m (1 - m) / 2.
TEST(InteriorProof, NeverCrossesTheEdgeEvenWhereDoublesCannotSeeIt) {
  const std::complex<double> normal = std::complex(-0.16, 0.88) / std::hypot(0.16, 0.88);
  for (const double step : {1e-11, 1e-14, 1e-15, 1e-16, 1e-17, 1e-20}) {
    OrbitBuilder builder({}, point("-0.23", "0.64"), step, OrbitBuilder::Start::kCriticalPoint, {});
    builder.extend(100, {});
    const Task task;
    OrbitReader reader(builder.orbit());
    cycle_search::CycleFinder<std::complex<double>> finder(Formula().lines(), &reader, {step, 0}, task);
    for (int height = -30; height <= 30; ++height) {
      const std::complex<double> dc = normal * std::complex<double>(height, 3) * step;
      const double radius = finder.inside_radius({dc.real(), dc.imag()}, {.period = 1, .z = {-0.3, 0.41}});
      EXPECT_LE(radius, std::max(0, -height)) << step;
      if (step == 1e-11 && height < 0) {
        EXPECT_GT(radius, -height / 4.0);
      }
    }
  }
}

// Without proofs, about half or more of these points are left undecided.
TEST(InteriorProof, DecidesViewsBesideCusps) {
  constexpr int64_t kDwell = 100'000;
  for (const View& view : {View::at(point("0.250006", "0"), 6e-8), View::at(point("-1.7500001", "0"), 1e-9),
                           View::at(point("-1.7499994", "0"), 3e-8), View::at(point("-0.1245", "0.64952"), 4e-6)}) {
    const Square square({}, view, kDwell);
    int proven = 0, undecided = 0;
    for (int i = 0; i < std::ssize(square.counts); ++i) {
      undecided += std::isnan(square.counts[i]) ? 1 : 0;
      if (!std::isinf(square.counts[i]) || ++proven % 16 != 0) continue;
      const std::complex<double> offset = square.offset(i).over(1);
      const double re = view.anchor.re.to_double() + offset.real(), im = view.anchor.im.to_double() + offset.imag();
      double x = 0, y = 0;
      for (int64_t step = 0; step < 2 * kDwell; ++step) y = 2 * std::exchange(x, x * x - y * y + re) * y + im;
      ASSERT_LT(x * x + y * y, 4) << i;
    }
    EXPECT_GT(proven, 10 * undecided) << view.anchor.re.to_double();
  }
}

}  // namespace
}  // namespace plunge
