#pragma once

#include "core/base/machine.h"
#include "video/film/film.h"

namespace plunge {

// The frames that may wait in one lane's queue, and their bytes.
int64_t queue_length(Size size);
int64_t queue_memory(Size size);
// Disk enough for the tiles of all segments in flight.
int64_t live_tile_cap(const FilmSpec& spec, int lanes);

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
