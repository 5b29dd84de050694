#include "scene/plan/song.h"

#include <gtest/gtest.h>

#include <cmath>

namespace plunge {
namespace {

// Beats at 1, 1.5 and 2, and again at 4 and 4.5.
Song song_with_pause() {
  Song song{.seconds = 6, .sections = {{0, 0.5}, {4, 1}}, .envelopes = {{kBass, std::vector<uint16_t>(1200)}}};
  for (const double beats : {0, 1, 2, 6, 7}) song.beats.push_back({1 + beats / 2, 1, beats, (beats + 2) / 4});
  song.envelopes[0].levels[401] = BandEnvelope::kFull;
  return song;
}

TEST(Song, ShowsEachBeatAndPeakInTheNearestFrameAtAnyRate) {
  const Song song = song_with_pause();
  for (const double fps : {7.3, 23.976, 59.94, 143.0}) {
    std::vector<int64_t> pulses, peaks, nearest;
    for (int frame = 0; frame < 7 * fps; ++frame) {
      if (song.pulse(frame / fps, 1 / fps) == 1) pulses.push_back(frame);
      if (song.level(kBass, frame / fps, 1 / fps) == 1) peaks.push_back(frame);
    }
    for (const Beat& beat : song.beats) nearest.push_back(std::lround(beat.time * fps));
    EXPECT_EQ(pulses, nearest) << fps;
    EXPECT_EQ(peaks, std::vector<int64_t>{std::lround(2.0075 * fps)}) << fps;
  }
  EXPECT_LT(song.pulse(1.45, 0.02), 0.01);
  for (const double time : {0.9, 2.6, 3.9, 5.1}) EXPECT_EQ(song.pulse(time, 0.02), 0) << time;
  EXPECT_THROW(song.level(kTreble, 1, 0.02), std::logic_error);
}

TEST(Song, CountsEvenlyThroughAPause) {
  const Song song = song_with_pause();
  for (int i = 0; i < 70; ++i) {
    const double time = i / 10.0, beats = 2 * (std::clamp(time, 1.0, 5.0) - 1);
    EXPECT_NEAR(song.beats_at(time), beats, 1e-12);
    EXPECT_NEAR(song.bars_at(time), (beats + 2) / 4, 1e-12);
    EXPECT_EQ(song.section_at(time), time < 4 ? 0U : 1U);
  }
}

TEST(Song, IsStoredWholeOrNotAtAll) {
  const std::string bytes = song_with_pause().to_bytes();
  const Song read = Song::from_bytes(bytes).value_or(Song());
  EXPECT_EQ(read.to_bytes(), bytes);
  EXPECT_EQ(read.bars_at(4), 2);
  for (size_t length = 0; length < bytes.size(); length += 7) EXPECT_FALSE(Song::from_bytes(bytes.substr(0, length)));
  std::string later = bytes;
  later[later.find("song 1") + 5] = '2';
  EXPECT_FALSE(Song::from_bytes(later));
}

}  // namespace
}  // namespace plunge
