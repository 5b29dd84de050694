#include "apps/explorer/job_slot.h"

namespace plunge::explorer {

void JobSlot::start(const std::string& kind, const std::filesystem::path& output,
                    std::function<void(const Watcher&)> work) {
  using enum JobState::Phase;
  const std::scoped_lock lock(mutex_);
  if (state_.phase == kRunning) throw InputError(state_.output.filename().string() + " is being made; stop that first");
  state_ = {.phase = kRunning, .number = state_.number + 1, .kind = kind, .output = output, .text = "starting"};
  counting_ = false;
  thread_ = std::jthread([this, work = std::move(work)](const std::stop_token& stop) {
    try {
      work(watcher(stop));
      finish(kFinished, "");
    } catch (const Cancelled&) {
      finish(kStopped, "");
    } catch (const std::exception& error) {
      finish(kFailed, error.what());
    }
  });
}

Watcher JobSlot::watcher(const std::stop_token& stop) {
  const auto on_stage = [this](std::string_view stage, double fraction) {
    const std::scoped_lock lock(mutex_);
    if (!counting_) state_.text = stage, state_.fraction = fraction;
  };
  const auto on_progress = [this](const JobProgress& progress) {
    const std::scoped_lock lock(mutex_);
    counting_ = true;
    state_.text = progress.text();
    state_.fraction = progress.fraction();
  };
  const auto on_note = [this](std::string_view line) {
    const std::scoped_lock lock(mutex_);
    state_.note = line;
  };
  return {{stop, on_stage}, on_progress, on_note};
}

void JobSlot::finish(JobState::Phase phase, const std::string& text) {
  const std::scoped_lock lock(mutex_);
  state_.phase = phase;
  state_.text = text;
}

void JobSlot::stop() {
  const std::scoped_lock lock(mutex_);
  thread_.request_stop();
}

JobState JobSlot::state() const {
  const std::scoped_lock lock(mutex_);
  return state_;
}

}  // namespace plunge::explorer
