#pragma once

#include <vector>

#include "video/job/render.h"

namespace plunge {

// An output such as "films/" makes a queue even of one scene, which may be all that a wildcard matched.
bool names_a_queue_folder(const std::filesystem::path& output);
// What a queue asks for one of its scenes.
RenderRequest queued_request(Scene scene, const RenderRequest& common);

// One request for each scene. The output and the work folder of `common` name folders, or are empty.
// Throws one InputError that lists every scene's mistake, and any two scenes that would share an output.
std::vector<RenderRequest> make_queue(const std::vector<std::string>& scene_files, const RenderRequest& common,
                                      const std::function<Scene(const std::string&)>& open);

InputFiles inputs_of(const std::vector<RenderRequest>& queue);

struct QueueResult {
  RenderStats stats;
  std::vector<std::string> failures;  // Each with its scene's name.
};

// Renders each that is not finished already. A failure is noted, and the rest go on.
QueueResult render_queue(const std::vector<RenderRequest>& queue, const Watcher& watcher);

}  // namespace plunge
