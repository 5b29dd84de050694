#include "video/music/analysis.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "video/encode/music.h"
#include "video/music/band_meter.h"
#include "video/music/beat_tracker.h"
#include "video/music/envelopes.h"

namespace plunge {
namespace {

// kLoudness, and then each other band once, in order.
std::vector<PitchBand> bands_to_measure(std::vector<PitchBand> bands) {
  std::erase(bands, kLoudness);
  std::ranges::sort(bands);
  bands.erase(std::unique(bands.begin(), bands.end()), bands.end());
  bands.insert(bands.begin(), kLoudness);
  return bands;
}

}  // namespace

Song analyse_song(const Music& music, const std::vector<PitchBand>& bands, const Task& task) {
  constexpr float kSilence = 1e-4F;  // -80 dB, which is above the dither of a 16-bit file.
  BandMeter meter(bands_to_measure(bands));
  const Envelopes envelopes = read_envelopes(music, meter, task);
  Song song{.seconds = envelopes.seconds,
            .silent = std::ranges::max(envelopes.peak) < kSilence,
            .sections = {{.time = 0, .energy = 1}},
            .envelopes = meter.finish()};
  if (!song.silent) song.beats = track_beats(envelopes, task);
  for (size_t i = 0; i < song.beats.size(); ++i) {
    song.beats[i].beats = static_cast<double>(i);
    song.beats[i].bars = song.beats[i].beats / 4;
  }
  return song;
}

Digest song_key(const Music& music, const std::vector<PitchBand>& bands) {
  Hasher hasher;
  hasher.add("song", digest_of_file(music.file), music.start);
  for (const PitchBand band : bands_to_measure(bands)) hasher.add(band.from, band.to);
  return hasher.digest();
}

std::optional<std::string> lack_of_beat(const Song& song, const Music& music) {
  if (!song.beats.empty()) return std::nullopt;
  return fmt::format("{}{} {}", music.place, music.file.string(), song.silent ? "is silent" : "has no steady beat");
}

}  // namespace plunge
