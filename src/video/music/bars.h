#pragma once

#include <vector>

#include "scene/model/scene.h"
#include "scene/plan/song.h"
#include "video/music/onsets.h"

namespace plunge {

// Gives each beat its strength, and counts the beats and bars. Bars begin where the chord and the timbre change and the
// accents fall, unless `given` has a first beat, which is then the first of `times`.
std::vector<Beat> count_beats(const std::vector<double>& times, const Spectra& spectra, const Onsets& onsets,
                              const GivenBeat& given);

}  // namespace plunge
