#pragma once

#include <vector>

#include "scene/plan/song.h"
#include "video/music/spectra.h"

namespace plunge {

// The times, after the first, at which sections begin. Each is a peak of how much the bars before it differ from those
// after it: the novelty of J. Foote, "Automatic Audio Segmentation Using a Measure of Audio Novelty" (2000).
std::vector<double> section_starts(const std::vector<Beat>& beats, const Spectra& spectra, double seconds);

}  // namespace plunge
