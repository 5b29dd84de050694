#pragma once

#include "core/base/machine.h"
#include "video/resume/work_folder.h"

namespace plunge {

// Keeps a share's record up to date while it runs.
class RunRecorder {
 public:
  RunRecorder(const RenderRequest& request, WorkFolder& work) : work_(work), run_(RunRecord::of(request)) {
    work.claim(run_);
    for (const RunRecord& earlier : work.records()) {
      if (earlier.id() != run_.id()) continue;
      run_.seconds = earlier.seconds;
      run_.frames_rendered = earlier.frames_rendered;
    }
    save();
  }
  ~RunRecorder() {
    try {
      if (!closed_) save();
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): only a statistic, and the disk may be full.
    }
  }

  void count(int64_t frames) {
    frames_ = frames;
    if (stopwatch_.seconds() - saved_at_ > std::min(kSecondsBetweenRecords, saved_at_)) save();
  }
  // The film is written, and its record is about to go.
  const RunRecord& close() {
    closed_ = true;
    return run_;
  }

 private:
  static constexpr double kSecondsBetweenRecords = 5;

  void save() {
    RunRecord now = run_;
    now.seconds += saved_at_ = stopwatch_.seconds();
    now.frames_rendered += frames_;
    work_.save_record(now);
  }

  const WorkFolder& work_;
  RunRecord run_;
  Stopwatch stopwatch_;
  double saved_at_ = 0;
  int64_t frames_ = 0;
  bool closed_ = false;
};

}  // namespace plunge
