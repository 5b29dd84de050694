#pragma once

#include "video/pipeline/frame_sink.h"
#include "video/pipeline/stats.h"
#include "video/resume/workspace.h"

namespace plunge {

// A lane is a renderer, a thread that draws, a short queue and a thread that encodes. One encoder cannot keep a large
// machine busy, so several lanes run side by side, each on whole segments. No output depends on their number.
int lane_count(const FilmSpec& spec, int64_t memory);
// The bytes of frames that wait in one lane's queue.
int64_t queue_memory(Size size);
// Disk enough for the tiles of all segments in flight.
int64_t live_tile_cap(const FilmSpec& spec, int lanes);

struct LaneProgress {
  int64_t frames = 0;  // Handed to the sink so far.
  int64_t latest = 0;  // The number of the last of them.
};

// Renders `segments` into the sink. Calls `on_tick` on this thread, several times a second and once at the end.
RenderStats run_lanes(const Film& film, const Segments& segments, int lanes, Workspace& workspace, FrameSink& sink,
                      const Task& task, const std::function<void(LaneProgress)>& on_tick);

}  // namespace plunge
