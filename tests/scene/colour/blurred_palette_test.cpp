#include "scene/colour/blurred_palette.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace plunge {
namespace {

// A Gaussian of width s scales a cosine of k cycles by exp(-2 (pi k s)^2).
TEST(BlurredPalette, DampsEachHarmonicAsAGaussianDoes) {
  constexpr double kTurn = 2 * std::numbers::pi;
  const auto harmonic = [](int k, double phase, double width) {
    return static_cast<float>(0.5 + 0.5 * std::cos(kTurn * k * phase) * std::exp(-std::pow(kTurn * k * width, 2) / 2));
  };
  const BlurredPalette palette(
      [&](double phase) {
        return Pixel{harmonic(1, phase, 0), harmonic(5, phase, 0), 0.25F};
      },
      4096);
  for (int row = 0; row < BlurredPalette::kRows; ++row) {
    const double width =
        BlurredPalette::kNarrowest * std::exp2(static_cast<double>(row) / BlurredPalette::kRowsPerOctave);
    for (const double phase : {0.0, 0.125, 0.5, 0.875}) {
      const Pixel& colour = palette.at(phase, width);
      EXPECT_NEAR(colour.r, harmonic(1, phase, width), 0.01) << row << " " << phase;
      EXPECT_NEAR(colour.g, harmonic(5, phase, width), 0.01) << row << " " << phase;
      EXPECT_NEAR(colour.b, 0.25, 1e-4);
    }
  }
}

}  // namespace
}  // namespace plunge
