#pragma once

#include <array>
#include <vector>

#include "video/encode/music_reader.h"
#include "video/music/fourier.h"

namespace plunge {

// Sound is analysed in hops. Hop i is centred on the time i / kHopRate.
inline constexpr int kHopRate = 100;

// How sharply a sound rises at each hop, and how loud it is there, in the same unit.
struct Flux {
  std::vector<float> rise{}, level{};
};

// What a stretch of sound is like, as mean powers.
struct Timbre {
  static constexpr int kHops = 5;  // In each one that is stored.

  std::array<float, 10> bands{};   // From low to high.
  std::array<float, 12> chroma{};  // Each note of the scale, in all octaves.
};

// All that beats, bars and sections are found from.
struct Spectra {
  Flux whole{}, bass{};
  std::vector<Timbre> timbres{};

  // The mean between two times, or the nearest if they are too close.
  Timbre timbre_between(double from, double to) const;
};

// How far apart two sounds are, band by band, as the change of level in decibels that would seem as great.
double timbre_distance(const Timbre& a, const Timbre& b);
// How far apart their chords are, from 0 to 1.
double chord_distance(const Timbre& a, const Timbre& b);

// Turns sound into Spectra. The channels' powers add, whatever their polarity.
class Spectrometer {
 public:
  static constexpr size_t kHopSamples = kSampleRate / kHopRate;

  Spectrometer();
  void add(std::span<const StereoSample> samples);
  // Once some sound has been added.
  Spectra finish();

 private:
  static constexpr size_t kWindow = 2048, kBins = kWindow / 4, kMelBands = 40, kBassBins = 6, kHeldHops = 7;
  // The amplitudes of the mel bands, and then of the lowest bins.
  using Levels = std::array<float, kMelBands + kBassBins>;

  struct Bin {
    size_t band = 0;  // It lies between the middles of this mel band and the next, counted from 1.
    float share = 0;  // How far between.
    int note = -1;    // In the chroma, if any.
  };

  void measure_hop();
  void add_rises(const Levels& levels);

  Fourier fourier_{kWindow};
  std::array<float, kWindow> window_{};
  std::array<Bin, kBins> bins_{};
  std::array<float, kMelBands + 2> widths_{};
  std::vector<StereoSample> waiting_;
  std::array<Levels, kHeldHops> recent_{};
  Levels held_{};
  Spectra spectra_;
};

}  // namespace plunge
