#pragma once

#include "picture/render/sampled_frame.h"

namespace plunge {

// The two ends of a cross-fade differ by at most this ratio of radii, a third of an octave.
inline constexpr double kCrossFadeZoom = 1.26;

// Cuts the leg that holds `time` into intervals over which the picture changes little, and gives the one that holds it.
// Gives nothing where they would be only a few frames long, as when the palette moves: it is then cheaper to draw each
// frame from its samples. It looks at no other leg, so an edit there changes no frame here. `frame` is the
// plan's at that time.
std::optional<CrossFade> cross_fade_at(const Plan& plan, double time, const Frame& frame);

}  // namespace plunge
