#pragma once

#include <deque>

#include "core/base/machine.h"
#include "video/film/watcher.h"

namespace plunge {

// Tells a watcher how far a job is, with the speed of its latest stretch: a zoom slows as it deepens.
class ProgressReporter {
 public:
  // `start` holds what was done before this run.
  ProgressReporter(const Watcher& watcher, const JobProgress& start);

  // `done` counts this run's work alone.
  void report(int64_t done, std::optional<FloatExp> radius = std::nullopt);

 private:
  struct Mark {
    double seconds;
    int64_t done;
  };

  const Watcher& watcher_;
  JobProgress start_;
  Stopwatch stopwatch_;
  std::deque<Mark> marks_{{0, 0}};
};

}  // namespace plunge
