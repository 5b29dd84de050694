#pragma once

#include <cstdint>
#include <string>

#include "video/film/flatness.h"

namespace plunge {

// What a run did. docs/reference/commands.md defines each figure.
struct RenderStats {
  int64_t frames = 0, frames_resumed = 0, samples = 0, device_samples = 0;
  int lanes = 0;
  double wall_seconds = 0, cpu_seconds = 0;
  int64_t peak_memory = 0;
  double survey = 0, cut = 0, convert = 0, join = 0;  // Seconds on the clock.
  double orbit = 0, iterate = 0, composite = 0;       // The same, summed over threads.
  double draw = 0, encode = 0;                        // CPU-seconds before the queues of frames, and after them.
  Flatness last_view{};                               // Of one call of run_lanes(), if it drew the last keyframe.

  RenderStats& operator+=(const RenderStats& other);
  std::string json() const;
};

}  // namespace plunge
