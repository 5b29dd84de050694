#pragma once

#include <string>
#include <vector>

#include "video/job/unfinished_render.h"

namespace plunge {

struct ShardStatus {
  Shard shard;
  int64_t frames_done = 0, frames = 0;
  bool running = false;
};

struct RenderStatus {
  std::filesystem::path output;
  bool finished = false, running = false;
  bool exists_unverified = false;  // The output is there, without this film's fingerprint.
  int64_t frames_done = 0, frames = 0;
  double seconds_spent = 0;              // Summed over shards and runs.
  std::optional<double> seconds_left{};  // Likewise.
  std::vector<ShardStatus> shards{};     // As the latest shard cut the film; empty if none has.

  // "1/3, 2/3"; empty if there are none.
  std::string missing_shards() const;
  // Lines for people.
  std::string text() const;
};

RenderStatus status_of(const UnfinishedRender& render);
// Renders nothing, and changes nothing.
RenderStatus render_status(const RenderRequest& request, const Task& task);

}  // namespace plunge
