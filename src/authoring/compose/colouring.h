#pragma once

#include "authoring/compose/cue.h"
#include "authoring/compose/route.h"

// What a composition does about colours, where they are its to choose.
namespace plunge::compose {

// One palette size for all of a route that has an island. An automatic one would suit the sparse stretches between
// shapes, and turn the shapes themselves to grey grain: in all of them, counts step by the island's period.
double palette_size_for(const Route& route, const Task& task);

// About the last minibrot counts step by its own period, and a palette that grew so much would strobe. So a layer with
// a longer cycle fades in over the last leg. Returns the scene's `layers`, which hold it.
std::string add_finale(const Route& route, double palette_size, std::vector<Cue>& cues);

// The palette size that a film starts with, and leaves by its first stop.
inline constexpr double kOpeningPaletteSize = 20;

// A long film changes its look every few minutes, as it arrives at a stop.
void vary_looks(std::vector<Cue>& cues, std::string_view look, Random& random);

}  // namespace plunge::compose
