#include "video/film/progress_reporter.h"

#include <fmt/format.h>

#include "video/film/wording.h"

namespace plunge {

std::optional<double> JobProgress::seconds_left() const {
  if (per_second <= 0) return std::nullopt;
  return static_cast<double>(total - done) / per_second;
}

std::string JobProgress::text() const {
  std::string line = fmt::format("{} {}/{}", unit, done, total);
  if (radius) line += ", radius " + radius_text(*radius);
  if (const std::optional<double> left = seconds_left()) {
    line += per_second >= 0.5 ? fmt::format(", {:.{}f} {}s/s", per_second, per_second < 10 ? 1 : 0, unit)
                              : fmt::format(", {} a {}", duration_text(1 / per_second), unit);
    line += fmt::format(", {} left", duration_text(*left));
  }
  return line;
}

ProgressReporter::ProgressReporter(const Watcher& watcher, const JobProgress& start)
    : watcher_(watcher), start_(start) {
  report(0);
}

void ProgressReporter::report(int64_t done, std::optional<FloatExp> radius) {
  if (!watcher_.on_progress) return;
  const double now = stopwatch_.seconds();
  if (done > marks_.back().done && now - marks_.back().seconds > now / 1000) marks_.push_back({now, done});
  // Frames come in bursts, one for each level of the cache, so the stretch has to be long.
  const double stretch = std::max(20.0, now / 4);
  while (marks_.size() > 2 && now - marks_[1].seconds > stretch) marks_.pop_front();

  JobProgress progress = start_;
  progress.done += done;
  progress.radius = radius;
  if (done > 0) progress.per_second = static_cast<double>(done - marks_[0].done) / (now - marks_[0].seconds);
  watcher_.on_progress(progress);
}

}  // namespace plunge
