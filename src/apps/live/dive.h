#pragma once

#include <memory>
#include <string_view>

#include "authoring/compose/random.h"
#include "scene/plan/plan.h"

namespace plunge::live {

// A dive's clock counts key pictures, of which there are this many in an octave.
inline constexpr int kKeysPerOctave = 3;

// A zoom from the whole of some fractal, in colours of its own, that goes at least so many octaves, unless it runs out
// of detail or grows very costly. An empty `look` leaves the choice to chance. It takes about a fifth of a second.
//
// A dive that only follows detail shows one motif for ever. So this one often heads for a minibrot, where the motif
// doubles again and again, and then goes on into that minibrot's own filaments.
std::shared_ptr<const Plan> find_dive(compose::Random random, int octaves, Size shape, std::string_view look,
                                      const Task& task);

// A scene of one line, which shows where a dive ends.
std::string destination_of(const Plan& dive);

}  // namespace plunge::live
