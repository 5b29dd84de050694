#pragma once

#include <optional>
#include <string>

#include "core/base/task.h"
#include "core/numeric/floatexp.h"

namespace plunge {

struct JobProgress {
  std::string_view unit = "frame";   // Or "row", for a still.
  int64_t done = 0, total = 0;       // What an earlier run finished counts as done.
  std::optional<FloatExp> radius{};  // Of the frame that was finished last.
  double per_second = 0;             // Lately; 0 until it is known.

  double fraction() const { return total > 0 ? static_cast<double>(done) / static_cast<double>(total) : 0; }
  std::optional<double> seconds_left() const;
  // "frame 120/3601, radius 2.5e-12, 31 frames/s, 1m 52s left".
  std::string text() const;
};

// How a front end stops and follows a job. The callbacks come on the thread that runs the job.
struct Watcher {
  Task task{};
  std::function<void(const JobProgress&)> on_progress{};
  std::function<void(std::string_view)> on_note{};     // A line worth logging.
  std::function<void(std::string_view)> on_warning{};  // Without it, a warning is a note.

  void note(std::string_view line) const {
    if (on_note) on_note(line);
  }
  void warn(std::string_view line) const { on_warning ? on_warning(line) : note(line); }
};

}  // namespace plunge
