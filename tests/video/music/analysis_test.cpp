#include "video/music/analysis.h"

#include <gtest/gtest.h>

#include "support/scratch_folder.h"
#include "video/music/synthesis.h"

namespace plunge {
namespace {

Song rhythm_of(const Synthesis& sound, double start = 0) {
  const ScratchFolder folder;
  sound.save(folder / "music.au");
  return analyse_song({.file = folder / "music.au", .start = start}, {}, {});
}

// Every fourth beat is accented, and a quiet stroke falls between beats.
Synthesis drums(const std::vector<double>& times, double seconds, double level = 1) {
  Synthesis sound(seconds);
  sound.add_note(0, seconds, 220, 0.1 * level, 0);
  for (size_t i = 0; i < times.size(); ++i) {
    sound.add_drum(times[i], level * (i % 4 == 0 ? 0.6 : 0.25));
    if (i > 0 && times[i] - times[i - 1] < 1) sound.add_drum((times[i - 1] + times[i]) / 2, level * 0.05);
  }
  return sound;
}

void expect_beats(const Song& song, const std::vector<double>& times, double tolerance = 0.01) {
  ASSERT_EQ(song.beats.size(), times.size());
  for (size_t i = 0; i < times.size(); ++i) EXPECT_NEAR(song.beats[i].time, times[i], tolerance) << "beat " << i;
}

TEST(Song, FindsEachBeatAndItsAccentAtAnyLevel) {
  const std::vector<double> times = beat_times(0.37, 11.5, [](double) { return 112; });
  for (const double level : {1.0, 0.003}) {
    const Song song = rhythm_of(drums(times, 12, level));
    EXPECT_NEAR(song.seconds, 12, 0.002);
    expect_beats(song, times);
    for (size_t i = 0; i < song.beats.size(); ++i) EXPECT_EQ(song.beats[i].strength > 0.8, i % 4 == 0) << i;
    EXPECT_NEAR(song.strong_beat_near(times[9], 2), times[8], 0.01);
    EXPECT_EQ(song.strong_beat_near(30, 2), 30);
  }
}

TEST(Song, FollowsATempoThatDrifts) {
  const std::function<double(double)> tempi[] = {[](double t) { return 90 + 1.5 * t; },
                                                 [](double t) { return 110 + 10 * std::sin(t / 3); },
                                                 [](double t) { return t < 12 ? 130 : 100; }};
  for (const auto& tempo : tempi) {
    const std::vector<double> times = beat_times(0.5, 24.5, tempo);
    expect_beats(rhythm_of(drums(times, 25)), times);
  }
}

TEST(Song, HearsTheBeatInPluckedNotes) {
  const std::vector<double> times = beat_times(1, 14, [](double t) { return 104 - t; });
  Synthesis sound(16);
  for (size_t i = 0; i < times.size(); ++i)
    sound.add_note(times[i], 2, 220 * std::exp2(static_cast<double>(i * 5 % 12) / 12), 0.2, 4);
  expect_beats(rhythm_of(sound), times, 0.02);
}

TEST(Song, HasNoBeatsInAPause) {
  std::vector<double> times = beat_times(0.5, 9, [](double) { return 120; });
  for (const double time : beat_times(17.2, 25.5, [](double) { return 120; })) times.push_back(time);
  expect_beats(rhythm_of(drums(times, 26)), times);
}

TEST(Song, CountsFromTheStartOfTheFilm) {
  const Song song = rhythm_of(drums(beat_times(0.5, 11.8, [](double) { return 120; }), 12), 2.2);
  EXPECT_NEAR(song.seconds, 9.8, 0.002);
  expect_beats(song, beat_times(0.3, 9.6, [](double) { return 120; }));
  EXPECT_GT(song.level(kLoudness, 0.3, 0.02), 2 * song.level(kLoudness, 0.2, 0.02));
}

TEST(Song, FindsNoBeatWhereThereIsNone) {
  Synthesis noise(15), chord(15), chance(25), blip(0.004), damaged(3);
  noise.add_noise(0, 15, 0.3, 0);
  for (const double hertz : {110.0, 138.6, 164.8, 220.7}) chord.add_note(0, 15, hertz, 0.1, 0);
  std::mt19937 random(2);
  for (int i = 0; i < 60; ++i) chance.add_drum(static_cast<double>(random() % 25'000) / 1000, 0.4);
  blip.add_drum(0, 0.5);
  damaged.add_note(0, 3, 440, 0.1, 0);
  damaged.add(1, 0.01, [](double t) { return t > 0.005 ? HUGE_VAL : std::nan(""); });
  for (const Synthesis* sound : {&noise, &chord, &chance, &blip, &damaged})
    EXPECT_EQ(lack_of_beat(rhythm_of(*sound), {.file = "a.au"}), "a.au has no steady beat");
  EXPECT_EQ(lack_of_beat(rhythm_of(Synthesis(3)), {.file = "a.au"}), "a.au is silent");
}

TEST(Song, RefusesWhatIsNotMusic) {
  const ScratchFolder folder;
  write_file(folder / "song.mp3", "not a sound");
  EXPECT_THROW(analyse_song({.file = folder / "song.mp3"}, {}, {}), InputError);
  EXPECT_THROW(rhythm_of(Synthesis(1), 2), InputError);
}

}  // namespace
}  // namespace plunge
