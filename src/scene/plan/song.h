#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace plunge {

// A range of pitches, in hertz.
struct PitchBand {
  double from = 0, to = 0;

  auto operator<=>(const PitchBand&) const = default;
};

inline constexpr double kHighestPitch = 24'000;
inline constexpr PitchBand kLoudness{0, kHighestPitch}, kBass{0, 150}, kMid{150, 2500}, kTreble{2500, kHighestPitch};

struct Beat {
  double time = 0;      // To a millisecond.
  double strength = 0;  // From 0 to 1, which is the piece's hardest accent.
  double beats = 0;     // How many came before it. A pause counts as the whole number of beats that best fills it.
  double bars = 0;      // Likewise. It is whole on the first beat of a bar, so a film may begin partway through bar 0.
};

// A stretch that sounds alike, such as a verse, a drop or a break. It lasts until the next one.
struct SongSection {
  double time = 0;    // The first is at 0. Where there are beats, the others begin on the first beat of a bar.
  double energy = 0;  // Its mean loudness, where that of the loudest section is 1.
};

// The amplitude of one band. It rises at once, and dies away over about a tenth of a second.
struct BandEnvelope {
  static constexpr int kRate = 200;     // Levels a second. Level i is that of the time from i / kRate on.
  static constexpr int kFull = 65'535;  // The level of the band's loud moments.

  PitchBand band{};
  std::vector<uint16_t> levels{};
};

// All that a film can follow in its music. Times are the film's, in seconds: 0 is the music's `start`.
//
// A frame stands for the `span` seconds that are centred on its time, so whatever happens shows in the nearest frame.
struct Song {
  double seconds = 0;
  bool silent = false;
  std::vector<Beat> beats{};              // In order. Passages with no steady beat have none.
  std::vector<SongSection> sections{};    // In order.
  std::vector<BandEnvelope> envelopes{};  // Of kLoudness, and of the bands that were asked for.

  // Throws std::logic_error if the band was not asked for.
  const BandEnvelope& envelope(PitchBand band) const;
  // The band's greatest amplitude during a frame, from 0 to 1. It is 0 after the music's end.
  double level(PitchBand band, double time, double span) const;
  // 1 in the frame of each beat. It falls to 0 by the time that the next is due.
  double pulse(double time, double span) const;
  // These rise evenly from beat to beat, and stand still before the first beat and once the last is over.
  double beats_at(double time) const;
  double bars_at(double time) const;
  // An index into `sections`.
  size_t section_at(double time) const;
  // The time of the strongest beat within `reach` seconds, or `time` itself if there is none. Of beats that are about
  // equally strong, it takes the nearest.
  double strong_beat_near(double time, double reach) const;

  // A versioned binary form, so that a render that is resumed by a later release keeps its values.
  std::string to_bytes() const;
  static std::optional<Song> from_bytes(std::string_view bytes);
};

}  // namespace plunge
