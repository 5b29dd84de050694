#include "scene/expression/band_limit.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "scene/expression/parser.h"
#include "scene/expression/sample_program.h"

namespace plunge {
namespace {

// The mean and then the variance of a formula at each x, over a patch with this deviation.
std::vector<double> over_patches(std::string_view text, const std::vector<float>& x, double deviation) {
  const std::array names{ExpressionName{"x", Varies::kBySample}};
  ExpressionBuilder builder;
  const PatchSteps steps = band_limit(parse_expression(text, names), builder,
                                      [&](const ExpressionInput&) { return builder.number(deviation * deviation); });
  std::vector<double> out;
  SampleProgram(builder, {steps.mean, steps.variance}).run(std::array{SampleProgram::Column{x.data()}}, x.size(), out);
  return out;
}

// Each has values from 0 to 1.
constexpr auto kPatterns = std::to_array<std::string_view>({"0.5 + 0.5*sin(6*x)",
                                                            "cos(5*x)^2",
                                                            "abs(sin(4*x))",
                                                            "(0.5 + 0.5*cos(7*x))^6",
                                                            "frac(x)",
                                                            "frac(x) < 0.3",
                                                            "floor(2*x) % 2",
                                                            "(x % 0.7) / 0.7",
                                                            "sin(5*x) > 0",
                                                            "step(0.5, frac(x))",
                                                            "smoothstep(-0.3, 0.6, sin(6*x))",
                                                            "max(sin(6*x), 0)",
                                                            "mix(0.2, 0.9, frac(x))",
                                                            "if(sin(6*x) < 0, 0.1, 0.8)",
                                                            "0.5 + 0.5*sign(cos(6*x))",
                                                            "log(1 + 10*frac(x)) / log(11)",
                                                            "noise(2*x)",
                                                            "sqrt(frac(-x))",
                                                            "clamp(x, 0, 1)",
                                                            "clamp(frac(x) < 0.1, 0, 1)",
                                                            "x >= 1"});

TEST(BandLimit, IsNearerTheMeanOverAPatchThanTheMiddleIs) {
  std::mt19937 random(1);
  constexpr size_t kPatches = 100, kPoints = 400;
  for (const double deviation : {0.03, 0.15, 3.0}) {
    std::vector<float> middles, points;
    for (size_t i = 0; i < kPatches; ++i) {
      middles.push_back(std::uniform_real_distribution<float>(-3, 3)(random));
      std::normal_distribution<float> normal(middles.back(), static_cast<float>(deviation));
      for (size_t k = 0; k < kPoints; ++k) points.push_back(normal(random));
    }
    for (const std::string_view text : kPatterns) {
      const std::vector<double> plain = over_patches(text, middles, 0), all = over_patches(text, points, 0);
      const std::vector<double> filtered = over_patches(text, middles, deviation);
      double plain_error = 0, error = 0;
      for (size_t i = 0; i < kPatches; ++i) {
        const double truth = std::reduce(&all[i * kPoints], &all[(i + 1) * kPoints]) / kPoints;
        plain_error += std::pow(plain[i] - truth, 2) / kPatches;
        error += std::pow(filtered[i] - truth, 2) / kPatches;
      }
      EXPECT_LT(std::sqrt(error), std::max(0.02, (deviation > 1 ? 0.7 : 0.9) * std::sqrt(plain_error)))
          << text << " at " << deviation;
    }
  }
}

TEST(BandLimit, KeepsWholeNumbersWholeAwayFromEdges) {
  EXPECT_EQ(over_patches("floor(x) % 3 == 1", {7.5F, 8.5F}, 0.01), (std::vector<double>{1, 0, 0, 0}));
  EXPECT_EQ(over_patches("frac(floor(x) / 2)", {4.5F, 5.5F}, 0.01), (std::vector<double>{0, 0.5, 0, 0}));
}

TEST(BandLimit, HasAValueWhereverTheFormulaDoes) {
  for (const char* text : {"sqrt(x)", "x^1.5", "acos(x)", "if(x > 0, log(x), 0)"})
    for (const double value : over_patches(text, {0.01F, 0.99F}, 0.5)) EXPECT_TRUE(std::isfinite(value)) << text;
  EXPECT_TRUE(std::isnan(over_patches("sqrt(x)", {-0.01F}, 0.5)[0]));
}

TEST(Noise, IsSmoothAndEvenlySpreadAtWholeNumbers) {
  std::vector<float> x(4000);
  std::iota(x.begin(), x.end(), -2000.0F);
  for (const char* text : {"noise(x)", "noise(3, x)", "noise(1e9, 2, x + 1e9)"}) {
    const std::vector<double> levels = over_patches(text, x, 0);
    std::array<int, 4> quarters{};
    double neighbours = 0;
    for (size_t i = 0; i < x.size(); ++i) {
      ++quarters.at(static_cast<size_t>(4 * levels[i]));
      neighbours += (levels[i] - 0.5) * (levels[(i + 1) % x.size()] - 0.5) * 12 / static_cast<double>(x.size());
    }
    for (const int count : quarters) EXPECT_NEAR(count, 1000, 100) << text;
    EXPECT_NEAR(neighbours, 0, 0.06) << text;
  }
  const std::vector<double> fine = over_patches("noise(x/100, x/170, x/230)", x, 0);
  for (size_t i = 1; i < x.size(); ++i) ASSERT_NEAR(fine[i], fine[i - 1], 0.04);
}

}  // namespace
}  // namespace plunge
