#pragma once

#include <vector>

#include "core/base/task.h"
#include "video/music/spectra.h"

namespace plunge {

// Hops from one estimate of the tempo to the next.
inline constexpr size_t kTempoStep = kHopRate / 2;

struct Tempo {
  double period = 0;    // Hops from beat to beat.
  bool steady = false;  // Whether the onsets here repeat at that period, as noise and chance do not.
};

// The tempo at hops 0, kTempoStep and so on, from onset strengths whose root mean square is about 1. It is the Viterbi
// path through an autocorrelation tempogram.
std::vector<Tempo> follow_tempo(const std::vector<float>& onsets, const Task& task);

}  // namespace plunge
