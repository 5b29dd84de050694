#pragma once

#include <span>

#include "picture/tiles/grid.h"
#include "scene/colour/phase_curve.h"

namespace plunge {

// As PhaseCurve::phases(), for offsets that are not negative, but in single precision and several times as fast. Plain
// samples keep to the other, whose bits are those of release 1.0.0.
void quick_phases(const PhaseCurve& curve, double base, const float* offsets, std::span<float, kTileSamples> phases);

}  // namespace plunge
