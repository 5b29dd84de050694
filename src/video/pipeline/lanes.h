#pragma once

#include "video/pipeline/frame_sink.h"
#include "video/pipeline/stats.h"
#include "video/resume/workspace.h"

// A lane is a renderer, a thread that draws, a short queue and a thread that encodes. One encoder cannot keep a large
// machine busy, so several lanes run side by side, each on whole segments. No output depends on their number.
namespace plunge {

struct LaneProgress {
  int64_t frames = 0;  // Handed to the sink so far.
  int64_t latest = 0;  // The number of the last of them.
};

// Renders `segments` into the sink. Calls `on_tick` on this thread, several times a second and once at the end.
RenderStats run_lanes(const Film& film, const Segments& segments, int lanes, Workspace& workspace, FrameSink& sink,
                      const Task& task, const std::function<void(LaneProgress)>& on_tick);

}  // namespace plunge
