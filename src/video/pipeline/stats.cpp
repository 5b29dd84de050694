#include "video/pipeline/stats.h"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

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
  nlohmann::ordered_json json = {{"version", 1},
                                 {"frames", frames},
                                 {"frames_resumed", frames_resumed},
                                 {"samples", samples},
                                 {"device_samples", device_samples},
                                 {"lanes", lanes},
                                 {"wall_seconds", wall_seconds},
                                 {"cpu_seconds", cpu_seconds},
                                 {"peak_memory", peak_memory}};
  for (const auto& [name, stage] : kStages) json["stages"][name] = this->*stage;
  return json.dump(2) + '\n';
}

}  // namespace plunge
