#pragma once

#include "video/film/request.h"
#include "video/film/watcher.h"
#include "video/pipeline/stats.h"

namespace plunge {

// Renders a video, or one share of it, carrying on from whatever its work folder holds. It returns when the output is
// whole. Throws InputError, before any work, for a mistake in the request, and Cancelled if the task is stopped.
RenderStats render_video(const RenderRequest& request, const Watcher& watcher);

// The same, but it leaves alone an output that already shows this very scene, and counts its frames as resumed.
RenderStats render_unless_finished(const RenderRequest& request, const Watcher& watcher);

// A line on what a run has done.
std::string outcome_text(const RenderRequest& request, const RenderStats& stats);

}  // namespace plunge
