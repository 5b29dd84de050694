#include "video/pipeline/memory_budget.h"

#include <fmt/format.h>

#include <algorithm>

#include "scene/colour/picture.h"
#include "video/encode/encoders.h"
#include "video/film/wording.h"
#include "video/pipeline/lanes.h"

namespace plunge {
namespace {

// Fewer samples than this would save little, and slow every frame.
constexpr int64_t kLeastSampleMemory = int64_t{32} << 20;

int64_t frame_memory(const VideoFormat& format) {
  const auto reserve = static_cast<int64_t>(Allowance::now().addresses() ? encoder_of(format).reserve : 0);
  return format.encoder_memory() + reserve + queue_memory(format.size) +
         format.size.area() * static_cast<int64_t>(sizeof(Pixel));
}

}  // namespace

MemoryBudget::MemoryBudget(const FilmSpec& spec, int64_t asked)
    : limit(Allowance::now().memory()),
      lanes(lane_count(spec, asked)),
      frames(lanes * frame_memory(spec.format)),
      // A quarter is left for reference orbits.
      samples(std::max(kLeastSampleMemory, (limit.bytes - frames) / 4 * 3)) {
  if (asked > 0) samples = std::min(samples, asked);
}

std::optional<std::string> MemoryBudget::warning(int64_t needed) const {
  needed = std::max(needed, frames);
  if (needed <= limit.bytes) return std::nullopt;
  const bool can_fit = frames + kLeastSampleMemory <= limit.bytes;
  return fmt::format("the render needs about {} of memory, but {} leaves {}; {}", bytes_text(needed), limit.source,
                     bytes_text(limit.bytes),
                     can_fit ? "it will hold fewer samples, and so take longer"
                             : "it will probably fail, so allow more or ask for a smaller size");
}

}  // namespace plunge
