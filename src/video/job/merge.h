#pragma once

#include "video/film/request.h"
#include "video/film/watcher.h"

namespace plunge {

// Joins the shares into the output, and clears the work folder. Throws if any frame is missing.
std::filesystem::path merge_shares(const RenderRequest& request, const Watcher& watcher);

// Makes a video of the segments that are finished, and leaves the work folder as it is. It never takes the name that
// the film is being rendered to, or that of a finished one, but adds ".partial" to it.
std::filesystem::path merge_partial(const RenderRequest& request, const Watcher& watcher);

}  // namespace plunge
