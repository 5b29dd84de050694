#pragma once

#include "scene/field.h"
#include "scene/load.h"

namespace plunge {

WrittenLine read_formula_line(const Field& item);

// The formula that `hybrid` gives. `fractal` is the section that holds it.
Formula read_hybrid(const Field& hybrid, const Section& fractal);

}  // namespace plunge
