#pragma once

#include <vector>

#include "core/base/task.h"
#include "video/music/onsets.h"

namespace plunge {

// The bass's share in the onsets that tell the beat from the off-beat, on which hats and chords often fall.
inline constexpr float kBassInPhase = 0.85F;

// The times of the beats, in seconds. Passages with no steady beat have none.
//
// It first finds the chain of half beats that best keeps to the tempo, after D. Ellis, "Beat Tracking by Dynamic
// Programming" (2007). That chain holds both the beats and the off-beats, so neither can draw it away from the other.
// It serves only as a clock. Where the beat lies by that clock is settled for whole passages, mainly by the bass drum.
std::vector<double> track_beats(const Onsets& onsets, const Task& task);

}  // namespace plunge
