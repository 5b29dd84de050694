#pragma once

#include <span>

#include "picture/tiles/grid.h"

namespace plunge {

// A spread is kept as its logarithm: octave kLeastSpreadOctave + code / kSpreadStepsPerOctave, to within 12%.
inline constexpr double kSpreadStepsPerOctave = 4, kLeastSpreadOctave = -24 + 0.168;

// How widely the value varies over the patch that each sample of a tile stands for, judged by its eight neighbours.
// Values from `cap` up, and those that are not finite, count as `cap`. It scales as the values do, so it serves every
// palette size.
//
// Counts rise without bound toward the set. So a sample far above its neighbours has landed beside a filament and its
// colour is a matter of chance, while one far below a neighbour says little about its own patch. Drops therefore weigh
// much more than rises, which gains 2 dB over a symmetric measure and comes within about 1 dB of using the derivative,
// at none of its cost in iterating.
void measure_spreads(const float* values, float cap, std::span<uint8_t, kTileSamples> codes);

}  // namespace plunge
