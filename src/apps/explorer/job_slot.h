#pragma once

#include <filesystem>
#include <mutex>
#include <thread>

#include "video/film/watcher.h"

namespace plunge::explorer {

struct JobState {
  enum class Phase { kIdle, kRunning, kStopped, kFailed, kFinished };

  Phase phase = Phase::kIdle;
  int64_t number = 0;  // Counts the jobs.
  std::string kind{};
  std::filesystem::path output{};
  double fraction = 0;
  std::string text{};  // Progress, or what went wrong.
  std::string note{};  // The last line that the job logged.
};

// Runs one long job at a time on a thread of its own. Safe across threads.
class JobSlot {
 public:
  // Throws InputError if one is running.
  void start(const std::string& kind, const std::filesystem::path& output, std::function<void(const Watcher&)> work);
  void stop();
  JobState state() const;

 private:
  Watcher watcher(const std::stop_token& stop);
  void finish(JobState::Phase phase, const std::string& text);

  mutable std::mutex mutex_;
  JobState state_;
  bool counting_ = false;  // Frames are being counted, which says more than the stages within them.
  std::jthread thread_;
};

}  // namespace plunge::explorer
