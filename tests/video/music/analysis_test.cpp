#include "video/music/analysis.h"

#include <gtest/gtest.h>

#include "support/scratch_folder.h"
#include "video/music/synthesis.h"

namespace plunge {
namespace {

Song song_of(const Synthesis& sound, double start = 0, const GivenBeat& given = {},
             const std::vector<PitchBand>& bands = {}) {
  const ScratchFolder folder;
  sound.save(folder / "music.au");
  return analyse_song({.file = folder / "music.au", .start = start, .beat = given}, bands, {});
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
  std::vector<double> found(song.beats.size());
  std::ranges::transform(song.beats, found.begin(), &Beat::time);
  ASSERT_EQ(found.size(), times.size()) << testing::PrintToString(found);
  for (size_t i = 0; i < times.size(); ++i) EXPECT_NEAR(found[i], times[i], tolerance) << "beat " << i;
}

TEST(Analysis, FindsEachBeatAndItsAccentAtAnyLevel) {
  const std::vector<double> times = beat_times(0.37, 11.5, [](double) { return 112; });
  for (const double level : {1.0, 0.003}) {
    const Song song = song_of(drums(times, 12, level));
    EXPECT_NEAR(song.seconds, 12, 0.002);
    expect_beats(song, times);
    for (size_t i = 0; i < song.beats.size(); ++i) EXPECT_EQ(song.beats[i].strength > 0.8, i % 4 == 0) << i;
    EXPECT_NEAR(song.strong_beat_near(times[9], 2), times[8], 0.01);
    EXPECT_EQ(song.strong_beat_near(30, 2), 30);
  }
}

TEST(Analysis, FollowsATempoThatDrifts) {
  const std::function<double(double)> tempi[] = {[](double t) { return 90 + 1.5 * t; },
                                                 [](double t) { return 110 + 10 * std::sin(t / 3); },
                                                 [](double t) { return t < 12 ? 130 : 100; }};
  for (const auto& tempo : tempi) {
    const std::vector<double> times = beat_times(0.3, 24.5, tempo);
    expect_beats(song_of(drums(times, 25)), times);
  }
}

TEST(Analysis, HearsTheBeatInPluckedNotes) {
  const std::vector<double> times = beat_times(1, 14, [](double t) { return 104 - t; });
  Synthesis sound(16);
  for (size_t i = 0; i < times.size(); ++i)
    sound.add_note(times[i], 2, 220 * std::exp2(static_cast<double>(i * 5 % 12) / 12), 0.2, 4);
  expect_beats(song_of(sound), times, 0.02);
}

TEST(Analysis, HasNoBeatsInAPause) {
  std::vector<double> times = beat_times(0.3, 9, [](double) { return 120; });
  for (const double time : beat_times(17.1, 25.5, [](double) { return 120; })) times.push_back(time);
  expect_beats(song_of(drums(times, 26)), times);
}

TEST(Analysis, CountsFromTheStartOfTheFilm) {
  const Song song = song_of(drums(beat_times(0.5, 11.8, [](double) { return 120; }), 12), 2.2);
  EXPECT_NEAR(song.seconds, 9.8, 0.002);
  expect_beats(song, beat_times(0.3, 9.6, [](double) { return 120; }));
  EXPECT_GT(song.level(kLoudness, 0.3, 0.02), 2 * song.level(kLoudness, 0.2, 0.02));
}

TEST(Analysis, KeepsToTheBassDrumWhereverTheChordsFall) {
  const std::vector<double> times = beat_times(0.2, 11.6, [](double) { return 125; });
  for (const double share : {1 / 4.0, 1 / 2.0, 2 / 3.0, 3 / 4.0}) {
    Synthesis sound(12);
    for (const double time : times) {
      sound.add_bass_drum(time, 0.5);
      sound.add_drum(time + share * 0.48, 0.3);
      for (const double hertz : {330, 415, 494, 990, 1245}) sound.add_note(time + share * 0.48, 0.3, hertz, 0.1, 20);
    }
    expect_beats(song_of(sound), times, 0.015);
  }
}

TEST(Analysis, DoesNotWanderWhenTheDrumIsOffTheBeatForAWhile) {
  const std::vector<double> times = beat_times(0.2, 39.6, [](double) { return 120; });
  Synthesis sound(40);
  for (const double time : times) {
    sound.add_bass_drum(time + (time > 15 && time < 25 ? 0.25 : 0), 0.5);
    sound.add_drum(time, 0.1);
    sound.add_drum(time + 0.25, 0.2);
  }
  expect_beats(song_of(sound), times, 0.015);
}

TEST(Analysis, BeginsBarsWhereTheChordChanges) {
  const std::vector<double> times = beat_times(0.3, 23.6, [](double) { return 120; });
  for (const auto& [length, upbeats] : {std::pair{4, 0}, {4, 1}, {4, 3}, {3, 1}}) {
    Synthesis sound(24);
    for (int i = 0; i < std::ssize(times); ++i) {
      const int bar = (i + length - upbeats) / length;
      sound.add_bass_drum(times[i], 0.4);
      for (const int step : {0, 4, 7})
        sound.add_note(times[i], 0.5, 440 * std::exp2((bar * 5 % 12 + step) / 12.0), 0.1, 8);
    }
    const Song song = song_of(sound);
    ASSERT_EQ(song.beats.size(), times.size());
    for (int i = 0; i < std::ssize(times); ++i)
      EXPECT_NEAR(song.beats[i].bars * length, i + (length - upbeats) % length, 1e-9) << length << " " << upbeats;
  }
}

TEST(Analysis, FindsSectionsWithOrWithoutABeat) {
  for (const bool has_beat : {true, false}) {
    Synthesis sound(36);
    sound.add_note(0, 36, 220, 0.1, 0);
    sound.add_noise(12, 12, 0.6, 0);
    for (int beat = 0; has_beat && beat < 72; ++beat) sound.add_bass_drum(beat / 2.0, beat / 24 == 1 ? 0.8 : 0.2);
    const Song song = song_of(sound, 2);
    ASSERT_EQ(song.sections.size(), 3U);
    EXPECT_NEAR(song.sections[1].time, 10, 0.03);
    EXPECT_NEAR(song.sections[2].time, 22, 0.03);
    EXPECT_EQ(song.sections[1].energy, 1);
    EXPECT_LT(std::max(song.sections[0].energy, song.sections[2].energy), 0.5);
  }
}

TEST(Analysis, KeepsToWhatTheSceneSaysOfTheBeat) {
  const auto tempo = [](double t) { return 110 + t; };
  const std::vector<double> times = beat_times(0.3, 11.5, tempo);
  const Synthesis drifting = drums(times, 12);
  const Song from_third = song_of(drifting, 0, {.first_beat = times[2]});
  expect_beats(from_third, {times.begin() + 2, times.end()});
  EXPECT_EQ(from_third.beats.at(4).bars, 1);
  const Song off_beat = song_of(drifting, 0, {.first_beat = (times[2] + times[3]) / 2});
  for (size_t i = 2; i + 1 < times.size(); ++i)
    EXPECT_NEAR(off_beat.beats.at(i - 2).time, (times[i] + times[i + 1]) / 2, 0.015);
  // With a tempo alone, the even beats fall on the accents.
  const Synthesis steady = drums(beat_times(0.8, 11.9, [](double) { return 120; }), 12);
  expect_beats(song_of(steady, 0, {.tempo = 60}), beat_times(0.8, 12, [](double) { return 60; }));
}

TEST(Analysis, MeasuresEachBandWithinAFrameAndInProportion) {
  constexpr double kFrame = 1 / 60.0;
  constexpr PitchBand kNarrow{900, 1100};
  const std::vector<PitchBand> bands{kBass, kMid, kTreble, kNarrow};
  for (const double hertz : {45, 100, 400, 1000, 5000}) {
    Synthesis sound(6);
    sound.add_note(1, 2, hertz, 0.4, 0);
    sound.add_note(4, 1, hertz, 0.1, 0);
    const Song song = song_of(sound, 0.5, {}, bands);
    for (const PitchBand band : {kLoudness, kBass, kMid, kTreble, kNarrow}) {
      SCOPED_TRACE(testing::Message() << hertz << " Hz in the band from " << band.from);
      const auto level = [&](double time) { return song.level(band, time - 0.5, kFrame); };
      if (hertz < band.from || hertz > band.to) {
        EXPECT_LT(level(2), 0.02);
        continue;
      }
      EXPECT_LT(level(1 - 2 * kFrame), 0.1);
      EXPECT_GT(level(1), 0.6);
      EXPECT_GT(level(2), 0.85);
      for (int frame = 90; frame < 170; ++frame) ASSERT_NEAR(level(frame * kFrame), level(2), 0.01);  // No ripple.
      EXPECT_LT(level(3.4), 0.03);
      EXPECT_NEAR(level(4.5) / level(2), 0.25, 0.005);
    }
    EXPECT_EQ(song_of(sound, 0.5, {}, {kMid}).envelope(kMid).levels, song.envelope(kMid).levels);
  }
}

TEST(Analysis, FindsNoBeatWhereThereIsNone) {
  Synthesis noise(15), chord(15), chance(25), blip(0.004), damaged(3);
  noise.add_noise(0, 15, 0.3, 0);
  for (const double hertz : {110.0, 138.6, 164.8, 220.7}) chord.add_note(0, 15, hertz, 0.1, 0);
  std::mt19937 random(2);
  for (int i = 0; i < 60; ++i) chance.add_drum(static_cast<double>(random() % 25'000) / 1000, 0.4);
  blip.add_drum(0, 0.5);
  damaged.add_note(0, 3, 440, 0.1, 0);
  damaged.add(1, 0.01, [](double t) { return t > 0.005 ? HUGE_VAL : std::nan(""); });
  for (const Synthesis* sound : {&noise, &chord, &chance, &blip, &damaged})
    EXPECT_EQ(lack_of_beat(song_of(*sound), {.file = "a.au"}), "a.au has no steady beat");
  EXPECT_EQ(lack_of_beat(song_of(Synthesis(3)), {.file = "a.au"}), "a.au is silent");
}

TEST(Analysis, RefusesWhatIsNotMusic) {
  const ScratchFolder folder;
  write_file(folder / "song.mp3", "not a sound");
  EXPECT_THROW(analyse_song({.file = folder / "song.mp3"}, {}, {}), InputError);
  EXPECT_THROW(song_of(Synthesis(1), 2), InputError);
}

}  // namespace
}  // namespace plunge
