#include "video/pipeline/memory_budget.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/threads.h"
#include "scene/colour/picture.h"
#include "video/encode/encoders.h"
#include "video/film/wording.h"
#include "video/resume/workspace.h"

namespace plunge {
namespace {

constexpr int kThreadsPerLane = 4;                // As many as most encoders run.
constexpr int64_t kRendererBytesPerSample = 120;  // Held by a renderer, for each sample of a frame.
// Fewer samples than this would save little, and slow every frame.
constexpr int64_t kLeastSampleMemory = int64_t{32} << 20;

int64_t samples_per_frame(const FilmSpec& spec) {
  return spec.format.size.area() * spec.scene.render.samples.value_or(1);
}

int64_t picture_bytes(Size size) { return size.area() * 3 / 2; }

int lane_count(const FilmSpec& spec, int64_t memory) {
  const int wanted = (allowed_threads() + kThreadsPerLane - 1) / kThreadsPerLane;
  if (spec.streamed || wanted == 1) return 1;
  const Size size = spec.format.size;
  const int64_t samples = samples_per_frame(spec) * kRendererBytesPerSample;
  // Half of the machine is left for reference orbits, and for everyone else.
  int64_t fitting = usable_memory() / 2 / (samples + queue_memory(size) + spec.format.encoder_memory());
  if (memory > 0) fitting = std::min(fitting, memory / samples);
  return static_cast<int>(std::clamp<int64_t>(fitting, 1, std::min(wanted, spec.format.most_encoders())));
}

int64_t frame_memory(const VideoFormat& format) {
  const auto reserve = static_cast<int64_t>(Allowance::now().addresses() ? encoder_of(format).reserve : 0);
  return format.encoder_memory() + reserve + queue_memory(format.size) +
         format.size.area() * static_cast<int64_t>(sizeof(Pixel));
}

}  // namespace

// A new level of samples holds up one frame, and a queue this long keeps the encoder fed for some of that wait.
int64_t queue_length(Size size) { return std::clamp<int64_t>((int64_t{48} << 20) / picture_bytes(size), 3, 64); }

int64_t queue_memory(Size size) { return queue_length(size) * picture_bytes(size); }

int64_t live_tile_cap(const FilmSpec& spec, int lanes) {
  constexpr int64_t kBytesPerSample = 256;  // Of a frame, in a segment that dives sixteen octaves.
  return std::max(kLeastTileCap, kBytesPerSample * lanes * samples_per_frame(spec));
}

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
