#pragma once

#include "authoring/compose/cue.h"
#include "authoring/compose/pace.h"
#include "authoring/compose/palettes.h"

// What a composition does about colours, where they are its to choose.
namespace plunge::compose {

// Changes the palette where the song's sections change, and now and then in a long stretch that has none. Returns the
// palette that the film starts with.
std::string change_palettes(std::vector<Cue>& cues, const ColourScheme& scheme, const Pace& pace);

// The lines of a scene's `drive`. `liveliness` scales them, and those of a loop do not add up over time.
std::vector<std::pair<std::string, std::string>> drive_lines(double liveliness, bool has_beat, bool is_loop);

}  // namespace plunge::compose
