#pragma once

#include <array>
#include <string_view>

#include "authoring/compose/random.h"

namespace plunge::compose {

// One of the built-in looks in which shapes stand out at any depth.
inline std::string_view pick_look(Random& random) {
  constexpr std::array<std::string_view, 9> kLooks = {"classic", "relief", "waves",  "steps", "rays",
                                                      "checks",  "silk",   "mosaic", "neon"};
  return kLooks[random.below(kLooks.size())];
}

}  // namespace plunge::compose
