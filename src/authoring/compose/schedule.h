#pragma once

#include "authoring/compose/cue.h"
#include "authoring/compose/julia.h"
#include "scene/plan/song.h"

namespace plunge::compose {

// The keyframes that follow the route's start at `from`, and end at `to`. The camera keeps a steady speed between
// stops, slows about each, and turns steadily so that each shape lies along the picture. Morphs fall on strong beats.
std::vector<Cue> schedule(const Route& route, double from, double to, const Song& song, Random& random);

// Once round a loop, after its start at time 0. The last frame is the one before the first, so that the film repeats
// without a seam. The Julia set turns by half a turn, which leaves it as it was.
std::vector<Cue> schedule(const JuliaLoop& loop, double seconds, double frame_seconds);

}  // namespace plunge::compose
