#include "scene/colour/shader.h"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "scene/colour/texture.h"
#include "support/vector_targets.h"

namespace plunge {
namespace {

using Colours = std::array<Pixel, kShadedSamples>;
using Values = std::array<float, kShadedSamples>;
constexpr double kTurn = 2 * std::numbers::pi;

template <class Function>
Values plane_of(Function value_at) {
  Values values{};
  for (int i = 0; i < kShadedSamples; ++i) values[i] = static_cast<float>(value_at(i % kShadedSide, i / kShadedSide));
  return values;
}

Palette black_and_white() { return Palette::evenly_spaced({{0, 0, 0}, {1, 1, 1}}); }
std::shared_ptr<const Texture> flat(Srgb colour) { return std::make_shared<Texture>(Palette{{{0, colour}}}, true); }
double encoded(double light) { return light > 0.0031308 ? 1.055 * std::pow(light, 1 / 2.4) - 0.055 : 12.92 * light; }

// Samples whose count rises to the right.
struct Slope {
  explicit Slope(double rate, double base = 0) : counts(plane_of([rate](int x, int /*y*/) { return rate * x; })) {
    planes = {.base_count = base, .base_phase = base, .counts = counts.data(), .count_limit = 1e9F};
    planes.phases = counts.data();
    planes.gradient = {gradient_x.data(), gradient_y.data()};
  }
  Slope(const Slope&) = delete;
  Slope& operator=(const Slope&) = delete;

  Colours shade(const Look& look) const {
    Colours colours;
    LookShader(look, context).shade(planes, colours);
    return colours;
  }
  Colours shade(const Layer& layer) const { return shade(Look{.layers = {layer}}); }

  Values counts;
  Values gradient_x = plane_of([](int /*x*/, int /*y*/) { return -0.01; }), gradient_y{};
  SamplePlanes planes;
  ShadingContext context{.prefilter = false};
};

TEST(Shader, TransfersKeepTheirPrecisionAtAnyCount) {
  const auto texture = std::make_shared<Texture>(black_and_white(), true);
  for (const double base : {-3.0, 0.0, 40.0, 1e4, 3e9}) {
    for (int index = 0; index <= static_cast<int>(Transfer::kAtan); ++index) {
      const auto transfer = static_cast<Transfer>(index);
      if (transfer == Transfer::kAtan && base > 0) continue;
      // So many cycles that the row spans one.
      const double cycles = 1 / (transferred(transfer, base + 16) - transferred(transfer, base));
      const Colours colours =
          Slope(0.25, base).shade({.along = {.transfer = transfer, .cycles = cycles}, .texture = texture});
      for (int x = 0; x < kShadedSide; ++x)
        ASSERT_NEAR(encoded(colours[x].g), black_and_white().at(cycles * transferred(transfer, base + 0.25 * x)).g,
                    2e-3)
            << "transfer " << index << ", base " << base << ", x " << x;
    }
  }
}

TEST(Shader, SourcesOfTheGradientFollowTheirDefinitions) {
  Slope slope(0);
  std::mt19937 random(1);
  std::normal_distribution<float> normal(0, 0.1F);
  for (int i = 0; i < kShadedSamples; ++i) slope.gradient_x[i] = normal(random), slope.gradient_y[i] = normal(random);
  slope.context = {
      .samples_per_pixel = 3, .log2_step = -1000.25, .to_plane = {0, 1}, .light = {0.6F, 0.8F}, .prefilter = false};
  using Gradient = std::complex<double>;
  const std::vector<std::pair<LayerSource, double (*)(Gradient)>> sources = {
      {LayerSource::kDepth, [](Gradient g) { return 1000.25 + std::log2(std::abs(g)); }},
      {LayerSource::kDistance, [](Gradient g) { return 1 / (3 * std::abs(g)); }},
      {LayerSource::kNearness, [](Gradient g) { return 3 * std::abs(g); }},
      {LayerSource::kSlope, [](Gradient g) { return 3 * (0.6 * g.real() + 0.8 * g.imag()); }},
      {LayerSource::kAngle, [](Gradient g) { return std::arg(g) / kTurn + 0.25; }}};
  for (const auto& [source, value] : sources) {
    const Colours colours = slope.shade(
        {.along = {.source = source, .offset = 0.1}, .texture = std::make_shared<Texture>(black_and_white(), true)});
    for (int i = 0; i < kShadedSamples; ++i)
      ASSERT_NEAR(encoded(colours[i].g),
                  black_and_white().at(value({slope.gradient_x[i], slope.gradient_y[i]}) + 0.1).g, 1e-3);
  }
}

// With z = e^w, a point that escapes a step later has half the w: the two sides of a band's edge.
TEST(Shader, FieldLinesCrossTheEdgeOfABand) {
  Slope slope(0);
  slope.counts = plane_of([](int x, int /*y*/) { return x % 2 == 0 ? 0.999 : 1.001; });
  const Values angles = plane_of([](int x, int y) { return std::fmod(y / 64.0 * (x % 2 == 0 ? 1 : 2), 1); });
  slope.planes.escape_angle = angles.data();
  const Colours colours = slope.shade(
      {.along = {.source = LayerSource::kFieldLines}, .texture = std::make_shared<Texture>(black_and_white(), false)});
  for (size_t i = 0; i < kShadedSamples; i += kShadedSide) EXPECT_NEAR(colours[i].g, colours[i + 1].g, 2e-3);
  EXPECT_GT(colours[0].g - colours[size_t{16} * kShadedSide].g, 0.9);
}

TEST(Shader, BlendsInLinearLight) {
  const double a = 0.3, b = 0.8, la = to_linear({a, a, a}).g, lb = to_linear({b, b, b}).g;
  const double grey = to_linear({0.5, 0.5, 0.5}).g;
  for (const auto& [blend, wanted] :
       std::vector<std::pair<Blend, double>>{{Blend::kNormal, lb},
                                             {Blend::kMultiply, la * lb},
                                             {Blend::kScreen, la + lb - la * lb},
                                             {Blend::kAdd, la + lb},
                                             {Blend::kOverlay, la * lb / grey},
                                             {Blend::kHardLight, 1 - (1 - la) * (1 - lb) / (1 - grey)}}) {
    const Look stack{
        .layers = {{.texture = flat({a, a, a})}, {.texture = flat({b, b, b}), .blend = blend, .opacity = 0.75}}};
    EXPECT_NEAR(Slope(1).shade(stack)[9].g, std::lerp(la, wanted, 0.75), 0.01) << static_cast<int>(blend);
  }
}

TEST(Shader, FadesInLinearLightAndLeavesTheInsideAlone) {
  Slope slope(1);
  slope.planes.count_limit = 10;
  slope.counts[3] = NAN, slope.counts[4] = HUGE_VALF;
  slope.context.prefilter = true;
  const Colours colours =
      slope.shade(Look{.layers = {{.texture = flat({1, 0, 0})}},
                       .inside = {0, 0, 1},
                       .next = std::make_shared<Look>(Look{.layers = {{.texture = flat({0, 1, 0})}}}),
                       .fade = 0.25});
  for (const int x : {2, 5, 9})
    EXPECT_LT(std::hypot(colours[x].r - 0.75, colours[x].g - 0.25, colours[x].b), 1e-5) << x;
  for (const int x : {3, 4, 10}) EXPECT_EQ(colours[x], (Pixel{0, 0, 1})) << x;
}

TEST(Shader, ColoursTheInsideOnlyWhereACycleWasFoundWithinTheDwell) {
  Slope slope(1);
  slope.planes.count_limit = 2;
  const Values periods = plane_of([](int x, int /*y*/) { return x == 2 ? 0 : x; });
  slope.planes.period = periods.data();
  slope.context.dwell = 4;
  const Colours colours = slope.shade({.along = {.source = LayerSource::kPeriod}, .texture = flat({1, 1, 1})});
  for (int x = 0; x < 6; ++x) EXPECT_EQ(colours[x].g, x == 3 || x == 4 ? 1 : 0) << x;
}

TEST(Shader, EmbossLightsTheSideThatFacesTheLight) {
  Slope slope(1.0 / kShadedSide);  // One ridge, along the middle column.
  const Look ridge{
      .layers = {{.texture = flat({0.5, 0.5, 0.5})},
                 {.texture = std::make_shared<Texture>(black_and_white(), true), .blend = Blend::kEmboss}}};
  const float grey = to_linear({0.5, 0.5, 0.5}).g;
  const Colours from_right = slope.shade(ridge);
  EXPECT_LT(from_right[16].g, 0.5 * grey);
  EXPECT_GT(from_right[48].g, 1.5 * grey);
  slope.context.light = {0, 1};
  EXPECT_NEAR(slope.shade(ridge)[16].g, grey, 1e-6);
}

std::vector<Layer> one_of_each_texture() {
  Picture checks({4, 4});
  for (int i = 0; i < 16; ++i) checks.row(0)[i] = (i / 8 + i / 2) % 2 == 0 ? Pixel{1, 1, 1, 1} : Pixel{0, 0.1F, 0, 1};
  return {{.texture = std::make_shared<Texture>(black_and_white(), true)},
          {.across = Coordinate{.cycles = 0.618}, .texture = std::make_shared<Texture>(checks)},
          {.texture = std::make_shared<Texture>(Waves{.hue = {1}, .saturation = {-0.7}, .value = {0.77, 1.31}})}};
}

TEST(Shader, APatchOfManyCyclesTakesTheMeanOfPlainSamples) {
  for (const Layer& layer : one_of_each_texture()) {
    Slope slope(7.3);
    slope.context.prefilter = true;
    const Colours filtered = slope.shade(layer);
    slope.counts = plane_of([](int x, int y) { return 0.0371 * (x + kShadedSide * y); });
    slope.context.prefilter = false;
    double mean = 0;
    for (const Pixel& plain : slope.shade(layer)) mean += plain.g / kShadedSamples;
    for (const Pixel& pixel : filtered) ASSERT_NEAR(pixel.g, mean, 0.03);
  }
}

TEST(Shader, AFinePatternOverlaidHasTheMeanOfItsEffects) {
  const Look stack{
      .layers = {{.texture = flat({0.3, 0.6, 0.9})},
                 {.texture = std::make_shared<Texture>(black_and_white(), true), .blend = Blend::kOverlay}}};
  double mean = 0;
  for (const Pixel& plain : Slope(1.0 / kShadedSide).shade(stack)) mean += plain.g / kShadedSamples;
  Slope fine(7.3);
  fine.context.prefilter = true;
  EXPECT_NEAR(fine.shade(stack)[9].g, mean, 0.003);
}

TEST(Shader, ASpikeDoesNotBlurItsNeighbours) {
  Slope slope(0.01);
  slope.context.prefilter = true;
  const Colours smooth = slope.shade(one_of_each_texture()[0]);
  constexpr int kSpike = 10 * kShadedSide + 10;
  slope.counts[kSpike] = 1000;
  const Colours spiked = slope.shade(one_of_each_texture()[0]);
  for (const int step : {-kShadedSide, -1, 1, kShadedSide})
    EXPECT_NEAR(spiked[kSpike + step].g, smooth[kSpike + step].g, 1e-3);
  EXPECT_GT(spiked[kSpike].g, 0.25);
}

TEST(Shader, PrefilteringLeavesSlowColoursAsTheyAre) {
  for (const Layer& layer : one_of_each_texture()) {
    Slope slope(0.01);
    const Colours plain = slope.shade(layer);
    slope.context.prefilter = true;
    const Colours filtered = slope.shade(layer);
    for (int i = 0; i < kShadedSamples; ++i) ASSERT_NEAR(filtered[i].g, plain[i].g, 0.02) << i;
  }
}

TEST(Shader, ARampHoldsItsEndsHoweverFastTheSourceRuns) {
  Slope slope(3, -96);
  slope.context.prefilter = true;
  const Colours colours = slope.shade({.texture = std::make_shared<Texture>(black_and_white(), false)});
  EXPECT_LT(colours[20].g, 1e-3);
  EXPECT_GT(colours[44].g, 0.999);
}

TEST(Shader, GivesTheSameFiniteColoursOnEveryProcessorFromWildSamples) {
  Slope slope(0, 1e6);
  std::mt19937 random(2);
  const auto wild = [&](int /*x*/, int /*y*/) {
    return std::exp2(static_cast<double>(random() % 80) - 40) * (random() % 9);
  };
  slope.counts = plane_of(wild), slope.gradient_x = plane_of(wild), slope.gradient_y = plane_of(wild);
  slope.context.prefilter = true;
  Look stack;
  for (int i = 0; i < 21; ++i) {
    Layer layer = one_of_each_texture()[i % 3];
    layer.along = {static_cast<LayerSource>(i / 3), static_cast<Transfer>(i % 7), i % 2 == 0 ? 1e12 : 1e-12, 1e6};
    layer.blend = i % 6 == 3 ? Blend::kEmboss : static_cast<Blend>(i % 6);
    layer.opacity = 0.5;
    stack.layers.push_back(layer);
  }
  const Colours first = slope.shade(stack);
  for (const Pixel& pixel : first) ASSERT_TRUE(pixel.g >= 0 && pixel.g <= 1.1F) << pixel.g;
  for_each_vector_target([&](bool /*fused*/) { EXPECT_TRUE(slope.shade(stack) == first); });
}

}  // namespace
}  // namespace plunge
