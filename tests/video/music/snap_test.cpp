#include "video/music/snap.h"

#include <gtest/gtest.h>

#include <random>

#include "scene/model/load.h"

namespace plunge {
namespace {

std::vector<Beat> every_half_second(int count) {
  std::vector<Beat> beats(count);
  for (int i = 0; i < count; ++i) beats[i] = {0.25 + 0.5 * i, 1};
  return beats;
}

TEST(Snap, SharesOutTheBeats) {
  using Times = std::vector<double>;
  const std::vector<Beat> beats = every_half_second(20);
  EXPECT_EQ(snapped_times({0, 1.1, 3.6, 30}, beats), (Times{0, 1.25, 3.75, 30}));
  EXPECT_EQ(snapped_times({1.3, 1.4}, beats), (Times{1.25, 1.75}));
  EXPECT_EQ(snapped_times({1.3, 1.4, 1.7}, beats), (Times{1.25, 1.4, 1.75}));
}

TEST(Snap, KeepsAnyTimesRisingAndNear) {
  const std::vector<Beat> beats = every_half_second(20);
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> times{0};
    while (times.back() < 12) times.push_back(times.back() + static_cast<double>(1 + random() % 24) / 16);
    const std::vector<double> snapped = snapped_times(times, beats);
    for (size_t i = 1; i < times.size(); ++i) {
      ASSERT_GT(snapped[i], snapped[i - 1]);
      ASSERT_LE(std::abs(snapped[i] - times[i]), kSnapReach);
    }
    ASSERT_EQ(snapped_times(snapped, beats), snapped);
  }
}

TEST(Snap, ChangesNothingButTheTimes) {
  const Scene scene = parse_scene(R"(# A film.
keyframes:
  - {radius: 1}  # The start.
  - time: &two 2.1  # The turn.
    rotation: *two
  - {radius: 0.125, Speed: 1}
  - {time: "1:01.3"}
  - {time: 2:00}
)",
                                  "film.yaml", {});
  const SnappedScene snapped = snap_scene(scene, every_half_second(200));
  EXPECT_EQ(snapped.yaml, R"(# A film.
keyframes:
  - {radius: 1}  # The start.
  - time: 2.25  # The turn.
    rotation: 2.1
  - {radius: 0.125, time: 2.75}
  - {time: 1:01.25}
  - {time: 2:00}
)");
  EXPECT_EQ(snapped.moved, 3);
  ASSERT_EQ(snapped.warnings.size(), 1);
  EXPECT_TRUE(snapped.warnings[0].starts_with("film.yaml:8: this keyframe stays at 2:00")) << snapped.warnings[0];
}

}  // namespace
}  // namespace plunge
