#pragma once

#include <vector>

#include "video/music/envelopes.h"

namespace plunge {

// The chain of onsets that best keeps to the tempo, after D. Ellis, "Beat Tracking by Dynamic Programming" (2007), but
// with a tempo that varies.
std::vector<Beat> track_beats(const Envelopes& envelopes, const Task& task);

}  // namespace plunge
