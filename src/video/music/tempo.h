#pragma once

#include <vector>

#include "video/music/envelopes.h"

namespace plunge {

// Hops from one estimate of the tempo to the next.
inline constexpr size_t kTempoStep = kWaveformRate / 2;

struct Tempo {
  size_t period = 0;    // Hops from beat to beat.
  bool steady = false;  // Whether the onsets here repeat at that period, as noise and chance do not.
};

// The tempo at hops 0, kTempoStep and so on, from onset strengths whose root mean square is about 1.
//
// It is the Viterbi path through an autocorrelation tempogram. aubio's own tracker hears only the past, and loses most
// beats when the tempo drifts.
std::vector<Tempo> follow_tempo(const std::vector<float>& onsets, const Task& task);

}  // namespace plunge
