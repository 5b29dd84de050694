#pragma once

#include "authoring/compose/cue.h"
#include "authoring/compose/julia.h"
#include "authoring/compose/pace.h"

namespace plunge::compose {

// The keyframes that follow the route's start. The camera keeps to the pace between stops, slows about each, and turns
// steadily so that each shape lies along the picture. Morphs fall on the first beats of bars.
std::vector<Cue> schedule(const Route& route, const Pace& pace, const Song& song, Random& random);

// Once round a loop, after its start at time 0. The last frame is the one before the first, so that the film repeats
// without a seam. The Julia set turns by half a turn, which leaves it as it was.
std::vector<Cue> schedule(const JuliaLoop& loop, double seconds, double frame_seconds);

}  // namespace plunge::compose
