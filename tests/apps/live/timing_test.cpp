// The rules that keep time, on simulated clocks and costs.
#include <gtest/gtest.h>

#include "apps/live/dive.h"
#include "apps/live/frame_clock.h"
#include "apps/live/playhead.h"
#include "apps/live/sharpness.h"

namespace plunge::live {
namespace {

// The seconds that an octave takes, when at full sharpness a key picture takes `cost` on average.
double play_octave(SharpnessControl& control, double cost) {
  double total = 0;
  for (const double share : {2.2, 0.4, 0.4}) {
    const double seconds = share * cost * control.sharpness() * control.sharpness();
    control.record(seconds, 1);
    total += seconds;
  }
  return total;
}

TEST(Sharpness, SettlesWhereTheWorkFitsTheTime) {
  for (const double cost : {0.1, 2.0, 20.0}) {
    SharpnessControl control(1, 0.5, 1);
    for (int octave = 0; octave < 6; ++octave) play_octave(control, cost);
    EXPECT_NEAR(control.sharpness(), std::min(1.0, std::sqrt(0.8 / cost)), 0.02);
    EXPECT_LT(play_octave(control, cost), kKeysPerOctave);
    EXPECT_FALSE(control.is_too_costly());  // A slow machine is no reason to leave a dive.
  }
}

TEST(Sharpness, GivesUpADiveThatGrowsCostly) {
  SharpnessControl control(1, 1, 1);
  double cost = 0.1;
  while (!control.is_too_costly() && cost < 100) EXPECT_LT(play_octave(control, cost *= 1.1), kKeysPerOctave);
  EXPECT_NEAR(cost, 4 * 0.8, 1);
  control.begin_dive();
  EXPECT_GT(control.sharpness(), 0.7);
  EXPECT_FALSE(control.is_too_costly());
}

TEST(FrameClock, KeepsTheRateButDoesNotRaceAfterAPause) {
  FrameClock clock(30, 0);
  for (int frame = 0; frame < 300; ++frame) clock.tick(clock.start() + 0.02);
  EXPECT_NEAR(clock.start(), 10, 1e-9);
  EXPECT_FALSE(clock.is_late(10.2));
  EXPECT_TRUE(clock.is_late(10.4));
  clock.tick(100);
  EXPECT_NEAR(clock.start(), 100, FrameClock::kLead);
}

TEST(Playhead, SlowsToAStopWhenStarvedAndThenCarriesOn) {
  IntervalQueue queue;
  const auto push = [&](int time) { queue.push({std::make_shared<KeyPicture>(KeyPicture{.time = time})}, {}); };
  for (int time = 0; time < 4; ++time) push(time);
  Playhead playhead(queue, {});
  const auto position = [&] { return playhead.interval().from->time + playhead.progress(); };
  const auto play = [&](int frames) {
    for (int frame = 0; frame < frames; ++frame) {
      const double before = position(), pace = playhead.pace();
      playhead.advance(0.05);
      ASSERT_NEAR(position() - before, 0.05 * playhead.pace(), 1e-9);
      ASSERT_NEAR(playhead.pace(), pace, 0.051);
    }
  };
  play(200);
  EXPECT_NEAR(position(), 4, 0.01);
  EXPECT_LT(playhead.pace(), 0.01);
  for (int time = 4; time < 8; ++time) push(time);
  play(40);
  EXPECT_EQ(playhead.pace(), 1);
}

}  // namespace
}  // namespace plunge::live
