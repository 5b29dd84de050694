#include "video/pipeline/stats.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace plunge {
namespace {

constexpr std::array<std::pair<const char*, double RenderStats::*>, 9> kStages = {{
    {"survey", &RenderStats::survey},
    {"cut", &RenderStats::cut},
    {"orbit", &RenderStats::orbit},
    {"iterate", &RenderStats::iterate},
    {"composite", &RenderStats::composite},
    {"convert", &RenderStats::convert},
    {"draw", &RenderStats::draw},
    {"encode", &RenderStats::encode},
    {"join", &RenderStats::join},
}};

}  // namespace

RenderStats& RenderStats::operator+=(const RenderStats& other) {
  frames += other.frames;
  frames_resumed += other.frames_resumed;
  samples += other.samples;
  device_samples += other.device_samples;
  lanes = std::max(lanes, other.lanes);
  wall_seconds += other.wall_seconds;
  cpu_seconds += other.cpu_seconds;
  peak_memory = std::max(peak_memory, other.peak_memory);
  for (const auto& [name, stage] : kStages) this->*stage += other.*stage;
  return *this;
}

std::string RenderStats::json() const {
  std::string stages;
  for (const auto& [name, stage] : kStages) {
    stages += fmt::format(R"({}"{}": {:.3f})", stages.empty() ? "" : ", ", name, this->*stage);
  }
  return fmt::format(R"({{
  "version": 1,
  "frames": {},
  "frames_resumed": {},
  "samples": {},
  "device_samples": {},
  "lanes": {},
  "wall_seconds": {:.3f},
  "cpu_seconds": {:.3f},
  "peak_memory": {},
  "stages": {{{}}}
}}
)",
                     frames, frames_resumed, samples, device_samples, lanes, wall_seconds, cpu_seconds, peak_memory,
                     stages);
}

}  // namespace plunge
