#pragma once

#include <functional>
#include <string>

#include "apps/live/settings.h"
#include "core/base/task.h"
#include "video/encode/pixel_buffer.h"

namespace plunge::live {

struct Stats {
  int64_t frames = 0;
  int64_t late_frames = 0;      // Not ready when they were due.
  int64_t repeated_frames = 0;  // Sent again, for lack of time to make a new one.
  int64_t dives = 0;
  // Over all frames. The pace is the zoom's speed, as a share of what was asked for.
  double mean_sharpness = 0, least_sharpness = 1, mean_pace = 0;
  double wall_seconds = 0;

  // With this process's CPU time and peak memory.
  std::string json() const;
};

struct Audience {
  // Takes a kYuv420 frame, and returns false when it wants no more. It may block, which pauses the zoom.
  std::function<bool(const PixelBuffer&)> show;
  // Where each dive is heading, as the YAML of a scene on one line.
  std::function<void(std::string_view)> on_dive;
  std::function<void(std::string_view)> on_warning;
};

// Zooms in real time until the audience leaves, the time is up or the task is stopped.
Stats play(const Settings& settings, const Audience& audience, const Task& task);

}  // namespace plunge::live
