#pragma once

#include "scene/field.h"

namespace plunge {

// The formula that `hybrid` gives. `fractal` is the section that holds it.
Formula read_hybrid(const Field& hybrid, const Section& fractal);

}  // namespace plunge
