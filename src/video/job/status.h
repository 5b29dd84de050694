#pragma once

#include <string>
#include <vector>

#include "video/film/request.h"
#include "video/film/watcher.h"

// What can be done with an unfinished render. A request that names no size, frames, draft or reuse takes those that
// its work folder was rendered with.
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

// Renders nothing, and changes nothing.
RenderStatus render_status(const RenderRequest& request, const Task& task);

// Joins the shares into the output, and clears the work folder. Throws if any frame is missing.
std::filesystem::path merge_shares(const RenderRequest& request, const Watcher& watcher);

// Makes a video of the segments that are finished, and leaves the work folder as it is. It never takes the name that
// the film is being rendered to, or that of a finished one, but adds ".partial" to it.
std::filesystem::path merge_partial(const RenderRequest& request, const Watcher& watcher);

}  // namespace plunge
