#pragma once

#include <vector>

#include "video/music/analysis.h"
#include "video/music/band_meter.h"

namespace plunge {

inline constexpr int kWaveformRate = 100;

// Sound is analysed in hops, of which there are kWaveformRate a second. An onset shows in `flux` this many seconds
// after it is heard, as measured on synthesised drums.
inline constexpr double kOnsetDelay = 0.008;

// A value for each hop. None is empty.
struct Envelopes {
  double seconds = 0;
  std::vector<float> peak{};      // Of the samples.
  std::vector<float> loudness{};  // The sum of the square roots of the levels in some mel bands.
  std::vector<float> flux{};      // The sum of their rises: the onset detection function.
};

// Throws as analyse_song() does.
Envelopes read_envelopes(const Music& music, BandMeter& meter, const Task& task);

}  // namespace plunge
