#pragma once

#include "core/base/machine.h"
#include "video/film/film.h"

namespace plunge {

// How a video's render divides the memory that is left to this process now. Sizes are in bytes.
struct MemoryBudget {
  // `asked` is the user's limit on samples, or 0.
  MemoryBudget(const FilmSpec& spec, int64_t asked);

  // For a render that needs `needed`, unless that fits.
  std::optional<std::string> warning(int64_t needed) const;

  MemoryLimit limit;
  int lanes;
  int64_t frames;   // For the encoders and the frames of all lanes, which cannot do with less.
  int64_t samples;  // The most to hold in all lanes. With less than they need, some are computed again.
};

}  // namespace plunge
