#include "authoring/compose/schedule.h"

#include <gtest/gtest.h>

namespace plunge::compose {
namespace {

Route random_route(Random& random) {
  Route route;
  double depth = random.between(3, 40);
  for (size_t stops = 2 + random.below(8); route.stops.size() < stops; depth *= random.between(1.2, 1.7)) {
    const Stop::Kind kind = random.below(3) == 0 ? Stop::Kind::kSight : Stop::Kind::kMorph;
    route.stops.push_back(
        {kind, {}, FloatExp::exp2(-depth), random.between(0, 180), kind == Stop::Kind::kMorph ? 5 : 0});
  }
  route.stops.back().kind = Stop::Kind::kEnd;
  return route;
}

TEST(Schedule, TimesRiseTheCameraOnlyDescendsAndMorphsFallOnBeats) {
  Song song;
  for (int beat = 0; beat < 9000; ++beat)
    song.beats.push_back({0.37 + 0.45 * beat, beat % 4 == 0 ? 1 : 0.4, 1.0 * beat, beat / 4.0});
  for (uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const Route route = random_route(random);
    const double from = random.between(0, 30), to = from + std::exp(random.between(std::log(5), std::log(3600)));
    song.sections = {{0, random.uniform()}};
    while (song.sections.back().time < to && seed % 2 == 0)
      song.sections.push_back({song.sections.back().time + random.between(1, to / 3), random.uniform()});
    const std::vector<Cue> cues = schedule(route, Pace(song, from, to), song, random);
    EXPECT_EQ(cues.back().time, to);
    EXPECT_EQ(cues.back().radius, route.stops.back().radius);
    Cue last{{.time = from, .radius = route.start.radius}};
    for (const Cue& cue : cues) {
      EXPECT_GE(cue.time, last.time + 0.02) << seed;  // They are written in hundredths.
      EXPECT_LT(cue.radius.value(), last.radius.value()) << seed;
      last = cue;
      if (cue.period == 0 || cue.time == to || to - from < 120) continue;
      EXPECT_NEAR(std::remainder(cue.time - 0.37, 0.45), 0, 1e-9) << seed;
    }
  }
}

TEST(Schedule, AMorphIsPassedAtUnderHalfTheSpeedOfTheRestOnADownbeat) {
  const Route route{.stops = {{Stop::Kind::kMorph, {}, 0x1p-100, 30, 5}, {Stop::Kind::kEnd, {}, 0x1p-200, 70, 5}}};
  Song song;
  for (int beat = 0; beat < 240; ++beat)
    song.beats.push_back({0.5 * beat, beat % 4 == 2 ? 1 : 0.4, 1.0 * beat, (beat + 3) / 4.0});
  Random random(1);
  const std::vector<Cue> cues = schedule(route, Pace(song, 0, 120), song, random);
  const auto speed = [&](size_t to) {
    return (*cues[to - 1].radius / *cues[to].radius).log2() / (cues[to].time - cues[to - 1].time);
  };
  ASSERT_EQ(cues[1].period, 5);
  EXPECT_EQ(std::fmod(cues[1].time, 2), 0.5);
  EXPECT_LT(speed(1), speed(3) / 2);
  EXPECT_LT(speed(2), speed(3) / 2);
  EXPECT_EQ(std::remainder(cues[1].numbers.at("rotation") - 30, 180), 0);
  EXPECT_EQ(std::remainder(cues.back().numbers.at("rotation") - 70, 360), 0);
}

TEST(Pace, DriftsBuildsAndRushes) {
  Song song{.sections = {{0, 0.4}, {20, 1}, {40, 0.4}}};
  for (int beat = 0; beat < 120; ++beat) song.beats.push_back({0.5 * beat, 1, 1.0 * beat, beat / 4.0});
  const Pace pace(song, 0, 60);
  const auto rate = [&](double time) { return pace.even_time(time + 1) - pace.even_time(time); };
  EXPECT_GT(rate(17), 1.5 * rate(14));
  EXPECT_GT(rate(21), 3 * rate(14));
  EXPECT_NEAR(rate(50), rate(14), 1e-9);
  EXPECT_NEAR(pace.even_time(60), 60, 1e-9);
  for (const double time : {0.0, 16.0, 19.3, 47.0, 60.0}) EXPECT_NEAR(pace.time_at(pace.even_time(time)), time, 1e-9);
}

}  // namespace
}  // namespace plunge::compose
