#pragma once

#include "scene/model/field.h"
#include "scene/model/load.h"

namespace plunge {

WrittenLine read_formula_line(const Field& item);

// The formula that `hybrid` gives. `fractal` is the section that holds it.
Formula read_hybrid(const Field& hybrid, const Section& fractal);

}  // namespace plunge
