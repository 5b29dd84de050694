#pragma once

#include <vector>

#include "scene/plan/song.h"
#include "video/encode/music_reader.h"
#include "video/music/fourier.h"

namespace plunge {

// Measures the amplitudes of some bands, as the magnitudes of their analytic signals. Unlike a rectified wave those
// need no smoothing, and the filters have no phase, so nothing lags. The channels' powers add, whatever their polarity.
class BandMeter {
 public:
  // The first band must be kLoudness.
  explicit BandMeter(const std::vector<PitchBand>& bands);

  void add(std::span<const StereoSample> samples);
  // Once all the sound has been added.
  std::vector<BandEnvelope> finish();

 private:
  struct Filter {
    PitchBand band;
    size_t first_bin = 0;
    std::vector<float> gains;  // From that bin up.
    Fourier inverse;           // Just long enough for them, which shifts the band down and drops needless samples.
    std::vector<float> amplitudes{};
  };

  static Filter design_filter(PitchBand band);
  void measure_block();

  Fourier forward_;
  std::vector<Filter> filters_;
  std::vector<Fourier::Value> waiting_;  // Left and right, as real and imaginary parts.
  size_t samples_ = 0;
};

}  // namespace plunge
