#pragma once

#include "video/music/spectra.h"

namespace plunge {

// What stands out of the flux at each hop. Quiet passages are brought up to the level of loud ones, so that each has a
// root mean square of about 1, or less where nothing stands out.
struct Onsets {
  explicit Onsets(const Spectra& spectra);

  size_t size() const { return whole.size(); }
  // A mixture of the two.
  std::vector<float> blend(float bass_share) const;
  // The time at which the onset near a hop is heard, which may lie between hops.
  double time_of(size_t hop) const;
  // The hop at which an onset shows.
  size_t hop_of(double time) const;

  std::vector<float> accents;  // The whole flux, smoothed alike but not levelled.
  std::vector<float> whole, bass;
};

// The greatest value within two places of one.
float peak_near(const std::vector<float>& values, size_t place);

}  // namespace plunge
