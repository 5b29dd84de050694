#include "video/music/analysis.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/files.h"
#include "video/encode/music.h"
#include "video/music/band_meter.h"
#include "video/music/bars.h"
#include "video/music/given_beat.h"
#include "video/music/sections.h"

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

void refuse_if_too_long(const Music& music, double seconds) {
  if (seconds - music.start > kLongestMusicHours * 3600)
    throw InputError(fmt::format("{}{}: beats can be found in {} hours of music at most", music.place,
                                 music.file.string(), kLongestMusicHours));
}

// Reads the whole file, and fills in the song's length and envelopes, and whether it is silent from `start` on.
Spectra listen(const Music& music, const std::vector<PitchBand>& bands, Song& song, const Task& task) {
  constexpr float kSilence = 1e-4F;  // -80 dB, which is above the dither of a 16-bit file.
  MusicReader reader(music.file);
  refuse_if_too_long(music, reader.stated_seconds());
  BandMeter meter(bands);
  Spectrometer spectrometer;
  std::vector<StereoSample> block(kSampleRate / 10);
  song.silent = true;
  while (const size_t count = reader.read(block)) {
    const std::span<const StereoSample> samples = std::span(block).first(count);
    meter.add(samples);
    spectrometer.add(samples);
    song.seconds = reader.seconds_decoded();
    song.silent = song.silent && (song.seconds <= music.start || std::ranges::all_of(samples, [](StereoSample sample) {
                                    return std::abs(sample[0]) < kSilence && std::abs(sample[1]) < kSilence;
                                  }));
    refuse_if_too_long(music, song.seconds);
    task.check();
    // Where the length is not known, it is taken to be a few minutes more.
    const double stated = reader.stated_seconds();
    task.report("listening to the music",
                song.seconds / (stated > 0 ? std::max(stated, song.seconds) : song.seconds + 120));
  }
  song.envelopes = meter.finish();
  return spectrometer.finish();
}

size_t levels_before(double time, const BandEnvelope& envelope) {
  return std::min(static_cast<size_t>(std::lround(time * BandEnvelope::kRate)), envelope.levels.size());
}

// Leaves out what comes before the film, and counts from there.
void start_at(double start, Song& song) {
  constexpr double kAsGoodAsOnTime = 0.02;  // A film that is begun on a beat must not lose it by a rounding.
  const auto film_time = [&](double time) { return std::round(std::max(time - start, 0.0) * 1000) / 1000; };
  song.seconds -= start;
  for (BandEnvelope& envelope : song.envelopes)
    envelope.levels.erase(envelope.levels.begin(),
                          envelope.levels.begin() + static_cast<ptrdiff_t>(levels_before(start, envelope)));
  std::erase_if(song.beats, [&](const Beat& beat) { return beat.time < start - kAsGoodAsOnTime; });
  const Beat first = song.beats.empty() ? Beat() : song.beats.front();
  for (Beat& beat : song.beats)
    beat = {film_time(beat.time), beat.strength, beat.beats - first.beats, beat.bars - std::floor(first.bars)};
  std::erase_if(song.sections, [&](const SongSection& section) { return section.time <= start + kAsGoodAsOnTime; });
  for (SongSection& section : song.sections) section.time = film_time(section.time);
  song.sections.insert(song.sections.begin(), {.time = 0});
}

void measure_energies(Song& song) {
  const BandEnvelope& loudness = song.envelope(kLoudness);
  double greatest = 1;
  for (size_t i = 0; i < song.sections.size(); ++i) {
    const size_t first = levels_before(song.sections[i].time, loudness),
                 end = levels_before(i + 1 < song.sections.size() ? song.sections[i + 1].time : song.seconds, loudness);
    const auto levels = std::span(loudness.levels).subspan(first, end - first);
    song.sections[i].energy = std::accumulate(levels.begin(), levels.end(), 0.0) / std::max<double>(levels.size(), 1);
    greatest = std::max(greatest, song.sections[i].energy);
  }
  for (SongSection& section : song.sections) section.energy /= greatest;
}

}  // namespace

// The whole piece is analysed, so that its beats, bars and levels are the same wherever the film starts.
Song analyse_song(const Music& music, const std::vector<PitchBand>& bands, const Task& task) {
  check_music(music);
  Song song;
  const Spectra spectra = listen(music, bands_to_measure(bands), song, task);
  if (music.beat.first_beat >= song.seconds)
    throw InputError(fmt::format("{}first_beat is past the end of {}, which is {:.1f} s long", music.place,
                                 music.file.string(), song.seconds));
  if (!song.silent || music.beat.tempo) {
    const Onsets onsets(spectra);
    song.beats = count_beats(find_beat_times(onsets, song.seconds, music.beat, task), spectra, onsets, music.beat);
    for (const double time : section_starts(song.beats, spectra, song.seconds)) song.sections.push_back({.time = time});
  }
  start_at(music.start, song);
  measure_energies(song);
  return song;
}

Digest hearing_digest(const Music& music) {
  const auto& [tempo, first_beat, beats_per_bar] = music.beat;
  return digest_of(music.start, tempo.value_or(0), first_beat.value_or(-1), beats_per_bar.value_or(0));
}

Digest song_key(const Music& music, const std::vector<PitchBand>& bands) {
  Hasher hasher;
  hasher.add("song", digest_of_file(music.file), hearing_digest(music));
  for (const PitchBand band : bands_to_measure(bands)) hasher.add(band.from, band.to);
  return hasher.digest();
}

std::optional<std::string> lack_of_beat(const Song& song, const Music& music) {
  if (!song.beats.empty()) return std::nullopt;
  return fmt::format("{}{} {}", music.place, music.file.string(), song.silent ? "is silent" : "has no steady beat");
}

}  // namespace plunge
