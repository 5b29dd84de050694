#include "picture/density/density.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <map>
#include <numeric>

#include "picture/density/histogram.h"

namespace plunge {
namespace {

using Complex = std::complex<double>;

constexpr int kSide = 4;

// kSide pixels square.
Window window_at(Complex center, double radius) {
  const double scale = kSide / (2 * radius);
  return {{scale, 0}, {0, -scale}, -scale * center.real(), scale * center.imag(), kSide / 2.0, kSide / 2.0};
}

// The formulas as the manual states them.
Complex next(const Formula& formula, Complex z, Complex c) {
  const Family& family = formula.family;
  if (family.abs_re_before) z = {std::abs(z.real()), std::abs(z.imag())};
  if (family.conjugate) z = std::conj(z);
  z = formula.power == 2 ? z * z : std::pow(z, formula.power);
  return c + Complex(family.abs_re_after ? std::abs(z.real()) : z.real(),
                     family.abs_im_after ? std::abs(z.imag()) : z.imag());
}

// The density by its definition: parameters on an even grid over a square, and every orbit followed to its end.
Densities uniform_density(const DensityProblem& problem, Complex center, double radius, double reach, int grid) {
  Densities densities(problem.tiers(), std::vector<float>(kSide * kSide));
  const double step = 2 * reach / grid, pixel = 2 * radius / kSide;
  std::vector<int> pixels;
  for (int i = 0; i < grid * grid; ++i) {
    const int column = i % grid, row = i / grid;
    const Complex c((column + 0.5) * step - reach, (row + 0.3) * step - reach);
    pixels.clear();
    int64_t n = 1;
    Complex z = c;
    for (; n < problem.dwells.back() && std::norm(z) <= 256 * 256; ++n) {
      z = next(problem.formula, z, c);
      const double x = (z.real() - center.real() + radius) / pixel, y = (center.imag() + radius - z.imag()) / pixel;
      if (x >= 0 && x < kSide && y >= 0 && y < kSide)
        pixels.push_back(static_cast<int>(y) * kSide + static_cast<int>(x));
    }
    if ((std::norm(z) > 256 * 256) == problem.bounded) continue;
    for (int tier = 0; tier < problem.tiers(); ++tier)
      for (const int at : pixels) densities[tier][at] += n <= problem.dwells[tier] ? step * step / (pixel * pixel) : 0;
  }
  return densities;
}

// The sum of the differences over the sum of the values.
double difference(const std::vector<float>& got, const std::vector<float>& wanted) {
  double sum = 0;
  for (size_t i = 0; i < wanted.size(); ++i) sum += std::abs(got[i] - wanted[i]);
  return sum / std::accumulate(wanted.begin(), wanted.end(), 0.0);
}

void expect_as_uniform(DensityProblem problem, Complex center, double radius, int grid, double tolerance) {
  problem.window = window_at(center, radius);
  const Densities wanted = uniform_density(problem, center, radius, 2.1, grid);
  const Densities got = measure_density(problem, {.work = 4e7}, {}, {});
  for (int tier = 0; tier < problem.tiers(); ++tier)
    EXPECT_LT(difference(got[tier], wanted[tier]), tolerance) << problem.formula.family.name << problem.formula.power;
}

TEST(Density, WeightedSamplingAgreesWithUniform) {
  expect_as_uniform({.dwells = {8, 20, 60}}, {-0.5, 0.2}, 1, 500, 0.015);
  expect_as_uniform({.dwells = {40}}, {-1.15, 0.1}, 0.06, 1100, 0.04);
  expect_as_uniform({.dwells = {200}, .bounded = true}, {-0.4, 0.1}, 0.9, 250, 0.015);
}

TEST(Density, EveryFamilyAndPowerAgreesWithUniform) {
  for (const Family& family : kFamilies)
    expect_as_uniform({.formula = {family}, .dwells = {16}}, {-0.3, 0.1}, 0.9, 250, 0.025);
  for (const double power : {3.0, 2.5})
    expect_as_uniform({.formula = {.power = power}, .dwells = {16}}, {0, 0.1}, 0.9, 250, 0.025);
}

// With a dwell of 2 only z2 = c^2 + c is drawn. It has two preimages, so its density is 1 / |2z + 1/2|.
TEST(Density, ADeepViewHasTheDensityOfTheClosedForm) {
  const Complex center(0.31, 0.72);
  const DensityProblem problem{.window = window_at(center, 1e-5), .dwells = {2}, .bounded = true};
  const std::vector<float> wanted(kSide * kSide, 1 / std::abs(2.0 * center + 0.5));
  EXPECT_LT(difference(measure_density(problem, {.work = 2e8}, {}, {})[0], wanted), 0.03);
}

TEST(Density, ThreadsAndVectorWidthChangeNoBit) {
  const DensityProblem problem{.window = window_at({-0.5, 0.2}, 1), .dwells = {20, 300}, .seed = 7};
  const auto measure = [](const DensityProblem& what) {
    return measure_density(what, {.work = 2e7, .blur = 1}, {}, {});
  };
  const Densities usual = measure(problem);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 5);
  for (const int threads : {1, 5}) EXPECT_EQ(tbb::task_arena(threads).execute([&] { return measure(problem); }), usual);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    // Without fused multiply-adds orbits differ in their last bits.
    EXPECT_LE(difference(measure(problem)[1], usual[1]), target <= HWY_AVX2 ? 0 : 0.05) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
  DensityProblem reseeded = problem;
  reseeded.seed = 8;
  EXPECT_NE(measure(reseeded), usual);
}

struct MemoryStore : BlobStore {
  std::optional<std::string> get(const Digest& key) override {
    return records.contains(key) ? std::optional(records[key]) : std::nullopt;
  }
  void put(const Digest& key, std::string_view bytes, uint64_t /*rank*/) override { records[key] = bytes; }

  std::map<Digest, std::string> records;
};

TEST(Density, CarriesOnFromItsStoredSumsToTheSameBits) {
  const DensityProblem problem{.window = window_at({-0.5, 0.2}, 1), .dwells = {20, 300}};
  MemoryStore store;
  Samplers::Meter meter;
  std::atomic<int64_t>& orbits = meter.samples;
  const Densities unbroken = measure_density(problem, {.work = 1e8}, {.meter = &meter}, {});
  const int64_t all = orbits.exchange(0);

  const DensityStorage storage{.store = &store, .every = {}, .meter = &meter};
  std::stop_source stop;
  const auto stop_midway = [&](std::string_view stage, double done) {
    if (stage == "tracing orbits" && done >= 0.5) stop.request_stop();
  };
  EXPECT_THROW(measure_density(problem, {.work = 1e8}, storage, {stop.get_token(), stop_midway}), Cancelled);
  orbits = 0;
  EXPECT_EQ(measure_density(problem, {.work = 1e8}, storage, {}), unbroken);
  EXPECT_LT(orbits.exchange(0), all * 3 / 4);
  EXPECT_EQ(measure_density(problem, {.work = 1e8}, storage, {}), unbroken);
  EXPECT_EQ(orbits, 0);
}

TEST(Histogram, SpreadingKeepsAHitsWeightAndPlace) {
  Histogram histogram({64, 48}, 2, 3);
  Histogram::Adder adder(histogram);
  adder.add(histogram.grid(1, 3).bin_of(27, 21), 4096);
  adder.flush();
  const std::vector<float> values = histogram.flattened(1);
  Complex moment;
  for (int y = 0; y < 48; ++y)
    for (int x = 0; x < 64; ++x) moment += Complex(x + 0.5, y + 0.5) * double{values[y * 64 + x]};
  EXPECT_LT(std::abs(moment / 4096.0 - Complex(28, 20)), 1e-3);
  EXPECT_LT(std::ranges::max(values), 64);
}

}  // namespace
}  // namespace plunge
