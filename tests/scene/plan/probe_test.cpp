#include "scene/plan/probe.h"

#include <gtest/gtest.h>

#include <numbers>

#include "support/memory_store.h"

namespace plunge {
namespace {

Frame moment_at(const char* re, FloatExp radius) { return {.view = View::at({*Decimal::parse(re), {}}, radius)}; }

// The orbit of 1/4 + e takes pi / sqrt(e) steps to escape.
TEST(Probe, FollowsAnOrbitPast16MillionSteps) {
  const Frame frame = moment_at("0.25000000000003", 1e-30);
  const double count = std::numbers::pi / std::sqrt(3e-14);
  MemoryStore store;
  Samplers samplers(&store);
  const Survey::Probe probe = probe_view(frame, {16, 9}, samplers, {});
  EXPECT_NEAR(probe.usual_count, count, 10);
  EXPECT_NEAR(static_cast<double>(probe.dwell), count, 10);

  Samplers later(&store);
  EXPECT_EQ(probe_view(frame, {16, 9}, later, {}).dwell, probe.dwell);
  EXPECT_EQ(later.samples(), 0);
}

TEST(Probe, IsStoredWhereCountsAreLow) {
  MemoryStore store;
  Samplers first(&store), later(&store);
  const Frame frame = moment_at("0.26", 1e-3);
  const int64_t dwell = probe_view(frame, {16, 9}, first, {}).dwell;
  EXPECT_GT(dwell, 30);
  EXPECT_EQ(probe_view(frame, {16, 9}, later, {}).dwell, dwell);
  EXPECT_EQ(later.samples(), 0);
}

}  // namespace
}  // namespace plunge
