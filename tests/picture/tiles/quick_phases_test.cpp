#include "picture/tiles/quick_phases.h"

#include <gtest/gtest.h>

#include <random>

namespace plunge {
namespace {

TEST(QuickPhases, FollowTheCurve) {
  std::mt19937 random(5);
  const auto up_to = [&](double most) { return std::pow(most, std::uniform_real_distribution()(random)); };
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<PhaseCurve::CycleGoal> goals(1 + random() % 30);
    for (auto& goal : goals) goal.count = up_to(1e7), goal.cycle = 10 + goal.count / (10 * up_to(100));
    const PhaseCurve curve(goals);
    const double base = std::floor(up_to(1e7));
    std::array<float, kTileSamples> offsets{}, phases{};
    for (float& offset : offsets) offset = static_cast<float>(up_to(1e7) - 1);
    offsets[3] = HUGE_VALF, offsets[70] = NAN;
    quick_phases(curve, base, offsets.data(), phases);
    EXPECT_EQ(phases[3], HUGE_VALF);
    EXPECT_TRUE(std::isnan(phases[70]));
    for (size_t i = 0; i < kTileSamples; ++i) {
      if (!std::isfinite(offsets[i])) continue;
      ASSERT_NEAR(phases[i], curve.phase(base + offsets[i]) - curve.phase(base), 1e-4) << trial << " " << i;
    }
  }
}

}  // namespace
}  // namespace plunge
