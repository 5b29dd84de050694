#pragma once

#include "scene/model/field.h"

namespace plunge {

// An exponent that draws something: its magnitude is above 1.
double read_power(const Field& field);

// Adds the parameters that a section and those within it name, unless `numbers` has them. `prefix` is as "lighting.".
void read_numbers(const Section& section, const std::string& prefix, TrackNumbers& numbers);

// Fills in the keyframes of a scene whose fractal is already read, and checks that the fractal can follow them.
// `fractal` is that section, if the scene has one.
void read_keyframes(const Field& list, const std::optional<Section>& fractal, Scene& scene);

}  // namespace plunge
