#pragma once

#include "scene/model/field.h"
#include "scene/model/neighbours.h"

namespace plunge {

// Fills in the look of a scene whose keyframes are already read, and what those say of it.
void read_look(const Section& top, const Neighbours& neighbours, Scene& scene);

// One of named_looks().
Look built_in_look(size_t index);

}  // namespace plunge
