#pragma once

#include <optional>
#include <string>

#include "core/base/task.h"
#include "scene/model/scene.h"

namespace plunge {

// What `plunge render` of a scene will take on this machine, with the threads that are allowed now.
struct Estimate {
  double seconds = 0, cpu_seconds = 0;
  int threads = 1;
  int64_t memory = 0;                    // At the peak, in bytes.
  int64_t output = 0;                    // The video's size.
  int64_t disk = 0;                      // At the peak: the work folder and the video together.
  std::optional<std::string> warning{};  // If the memory is more than this process may have.

  // A few lines for people, each ending in a newline.
  std::string text() const;
};

// Surveys the scene, and then renders and encodes small samples of it for some seconds.
Estimate estimate_render(const Scene& scene, const Task& task);

}  // namespace plunge
