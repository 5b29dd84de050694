#include <gtest/gtest.h>

#include <cmath>
#include <cstring>
#include <numbers>
#include <random>

#include "core/base/error.h"
#include "scene/expression/functions.h"
#include "scene/expression/parser.h"
#include "scene/expression/sample_program.h"
#include "support/vector_targets.h"

namespace plunge {
namespace {

Expression parsed(std::string_view text) {
  std::vector<ExpressionName> names{{"t"},
                                    {"x", Varies::kBySample},
                                    {"count", Varies::kBySample},
                                    {"band", Varies::kByFrame, 2},
                                    {"bass", Varies::kByFrame, 0, [](auto) { return "needs music"; }}};
  names.push_back({.name = "twice", .meaning = parse_expression("2*x", names)});
  return parse_expression(text, names);
}

std::string mistake_in(std::string_view text) {
  try {
    parsed(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "none";
}

// Ten seconds at 50 frames a second.
std::vector<double> over_film(std::string_view text) {
  std::vector<double> times(501);
  for (size_t i = 0; i < times.size(); ++i) times[i] = static_cast<double>(i) / 50;
  return parsed(text).of_frames(times, [&](const ExpressionInput&) { return times; });
}

TEST(Expression, FollowsTheRulesOfArithmetic) {
  const std::pair<const char*, double> cases[] = {{"1 + 2*3", 7},
                                                  {"2^3^2", 512},
                                                  {"-2^2", -4},
                                                  {"2^-1", 0.5},
                                                  {"7 - 2 - 1", 4},
                                                  {"8/4/2", 1},
                                                  {"1 - -1", 2},
                                                  {"-1 % 3", 2},
                                                  {"mod(7, 4)", 3},
                                                  {"pow(-2, 3)", -8},
                                                  {"1 + 1 < 3", 1},
                                                  {"3 > 2 > 1", 1},
                                                  {"1 < 3 < 2", 0},
                                                  {".5e1", 5},
                                                  {"COS(Pi)", -1},
                                                  {"max(1, 5, 2, 3)", 5},
                                                  {"clamp(4, 0, 1)", 1},
                                                  {"mix(2, 4, 0.25)", 2.5},
                                                  {"smoothstep(0, 4, 1)", 0.15625},
                                                  {"smoothstep(1, 1, 1)", 1},
                                                  {"frac(-0.25)", 0.75},
                                                  {"if(0, 1/0, 2)", 2},
                                                  {"asin(1)", std::numbers::pi / 2},
                                                  {"acos(-1)", std::numbers::pi},
                                                  {"log10(1000)", 3},
                                                  {"step(1, 2)", 1},
                                                  {"tanh(0.5)", std::tanh(0.5)},
                                                  {"hypot(3, 4)", 5},
                                                  {"ceil(1.2) + round(1.5) + sign(-3)", 3}};
  for (const auto& [text, value] : cases) EXPECT_NEAR(parsed(text).constant().value_or(99), value, 1e-14) << text;
  for (const char* text : {"min(log(-1), 0)", "max(0, sqrt(-1))", "clamp(0/0, 0, 1)", "if(0/0, 1, 2)"})
    EXPECT_TRUE(std::isnan(parsed(text).constant().value_or(0))) << text;
}

TEST(Expression, MistakesNameTheirPlace) {
  const std::pair<std::string, const char*> cases[] = {
      {"sin(cuont)", "character 5 of 'sin(cuont)': 'cuont' is not known; did you mean 'count'?"},
      {"sqr(t)", "did you mean 'sqrt'?"},
      {"sin(t", "')'"},
      {"t)", "character 2"},
      {"2t", "an operator"},
      {"", "it ends"},
      {"t**2", "with ^"},
      {"sin", "has none"},
      {"mix(1, 2)", "takes 3 values"},
      {"1 + bass", "character 5 of '1 + bass': 'bass' needs music"},
      {"band(t, 9)", "do not change"},
      {"total(x)", "whole frame"},
      {"1e999", "too large"},
      {std::string("t\0", 2), "character 2"},
      {std::string(200, '(') + "t", "nested"},
      {std::string(200, '-') + "t", "nested"},
      {std::string(5000, '1'), "4000 at most"}};
  for (const auto& [text, words] : cases)
    EXPECT_NE(mistake_in(text).find(words), std::string::npos) << mistake_in(text);
}

TEST(Expression, DigestsIgnoreSpellingAlone) {
  EXPECT_EQ(parsed("2*3*x + 2"), parsed(" (6.0 * X)+(2) "));
  EXPECT_EQ(parsed("twice + 1"), parsed("2*x + 1"));
  EXPECT_NE(parsed("x - t"), parsed("t - x"));
  EXPECT_NE(parsed("band(1, 2)"), parsed("band(1, 3)"));
}

TEST(Expression, FramePartsBecomeNumbers) {
  const Expression whole = parsed("x*total(2*t) + sin(t + 1) + 3");
  ASSERT_EQ(whole.frame_parts(), (std::vector{parsed("total(2*t)"), parsed("sin(t + 1)")}));
  const std::map<Digest, double> values{{parsed("total(2*t)").digest(), 4}, {parsed("sin(t + 1)").digest(), 5}};
  EXPECT_EQ(whole.in_frame([&](const Digest& part) { return values.at(part); }), parsed("x*4 + 5 + 3"));
  EXPECT_TRUE(parsed("x + 1").frame_parts().empty());
}

TEST(Expression, FunctionsOfTimeMatchTheirClosedForms) {
  const auto total = over_film("total(2*t)"), smooth = over_film("smooth(sin(3*t), 0.7)"),
             decay = over_film("decay(t <= 2, 0.5)"), step = over_film("smooth(0.1 + (t > 5), 1)");
  const double gain = std::pow(std::sin(1.05) / 1.05, 2);
  for (size_t i = 0; i < total.size(); ++i) {
    const double t = static_cast<double>(i) / 50;
    EXPECT_NEAR(total[i], t * t, 1e-10);
    EXPECT_NEAR(decay[i], t <= 2 ? 1 : std::exp((2 - t) / 0.5), 1e-10);
    EXPECT_TRUE(t < 1 || t > 9 || std::abs(smooth[i] - gain * std::sin(3 * t)) < 1e-3) << t;
    EXPECT_TRUE(std::abs(t - 5) < 1.1 || step[i] == 0.1 + (t > 5 ? 1 : 0)) << t;
  }
  EXPECT_EQ(over_film("smooth(t*t, 0)"), over_film("t*t"));
}

TEST(Expression, VectorsAgreeWithTheLibraryOnEveryProcessor) {
  std::mt19937 random(1);
  std::array<std::vector<double>, 3> columns;
  constexpr size_t kCount = 2001;
  for (std::vector<double>& column : columns) {
    for (size_t i = 0; i < kCount; ++i) {
      const double any = std::uniform_real_distribution<double>(-4, 4)(random);
      column.push_back(random() % 50 == 0 ? NAN : random() % 4 == 0 ? std::trunc(any) + 0.0 : any);
    }
  }
  for (size_t i = 0; i < 100; ++i) columns[0][i] *= 1e9;
  const double* const given[] = {columns[0].data(), columns[1].data(), columns[2].data()};
  std::map<std::string_view, std::vector<double>> first;
  for_each_vector_target([&](bool) {
    for (const ExpressionFunction& function : expression_functions()) {
      if (function.of_samples == nullptr) continue;
      std::vector<double> got(kCount), wanted(kCount);
      function.of_samples(given, got.data(), kCount);
      function.of_frames(given, wanted.data(), kCount);
      const std::vector<double>& before = first.emplace(function.name, got).first->second;
      const bool is_trigonometric =
          std::string_view(" asin acos atan atan2").find(function.name) != std::string_view::npos;
      for (size_t i = 0; i < kCount; ++i) {
        const double size = std::max(1.0, std::abs(wanted[i]));
        const double error = is_trigonometric ? 2e-5 * (function.name == "tan" ? size : 1) : 1e-12;
        ASSERT_TRUE(std::isnan(wanted[i])
                        ? std::isnan(got[i])
                        : got[i] == before[i] && (got[i] == wanted[i] || std::abs(got[i] - wanted[i]) < error * size))
            << function.name << " of " << given[0][i] << ", " << given[1][i] << " is " << got[i];
      }
    }
  });
}

TEST(Expression, SamplesAreEvaluatedToTheEndOfAnyColumn) {
  std::vector<float> x(777);
  for (size_t i = 0; i < x.size(); ++i) x[i] = static_cast<float>(i);
  ExpressionBuilder builder;
  const SampleProgram program(builder, {builder.insert(parsed("x^2 - twice + 1")), builder.insert(parsed("x"))});
  std::vector<double> out;
  program.run(std::array{SampleProgram::Column{x.data(), 1e7}}, x.size(), out);
  for (size_t i = 0; i < x.size(); ++i) {
    ASSERT_EQ(out[i], (1e7 + x[i] - 1) * (1e7 + x[i] - 1));
    ASSERT_EQ(out[x.size() + i], 1e7 + x[i]);
  }
}

}  // namespace
}  // namespace plunge
