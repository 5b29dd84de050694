#include "apps/cli/console.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <thread>

#include "apps/cli/signals.h"
#include "core/base/platform.h"

namespace plunge {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

// Stderr, shared by log lines and the bar.
class Terminal {
 public:
  static Terminal& get() {
    static Terminal terminal;
    return terminal;
  }

  bool interactive() const { return interactive_ && logger_.should_log(spdlog::level::info); }
  void be_quiet() { logger_.set_level(spdlog::level::warn); }
  void log(spdlog::level::level_enum level, std::string_view label, std::string_view line) {
    const std::lock_guard lock(mutex_);
    replace_bar("");
    logger_.log(level, spdlog::string_view_t(std::string(label).append(line)));
  }
  void draw_bar(const std::string& bar) {
    const std::lock_guard lock(mutex_);
    replace_bar(bar);
  }

 private:
  Terminal() {
    logger_.set_pattern("%v");
    const char* const kind = std::getenv("TERM");
    interactive_ = isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
  }
  void replace_bar(const std::string& bar) {
    if (bar_shown_ || !bar.empty()) std::fprintf(stderr, "\r%s\x1b[K", bar.c_str());
    bar_shown_ = !bar.empty();
  }

  std::mutex mutex_;
  spdlog::logger logger_{"plunge", std::make_shared<spdlog::sinks::stderr_sink_mt>()};
  bool interactive_ = false, bar_shown_ = false;
};

// Fits the terminal, as a line that wraps could not be drawn over.
std::string bar_line(double fraction, const std::string& text) {
  const int known = platform::terminal_columns(STDERR_FILENO);
  const size_t columns = (known > 0 ? known : 80) - 1;
  constexpr size_t kWidest = 24, kFrame = 3;
  if (columns < text.size() + kFrame + 5) return text.substr(0, columns);
  const size_t width = std::min(kWidest, columns - text.size() - kFrame);
  const auto filled = static_cast<size_t>(std::clamp(fraction, 0.0, 1.0) * static_cast<double>(width));
  return "[" + std::string(filled, '#') + std::string(width - filled, '.') + "] " + text;
}

}  // namespace

void log_info(std::string_view line) { Terminal::get().log(spdlog::level::info, "", line); }
void log_warning(std::string_view line) { Terminal::get().log(spdlog::level::warn, "warning: ", line); }
void log_error(std::string_view line) { Terminal::get().log(spdlog::level::err, "", line); }
void be_quiet() { Terminal::get().be_quiet(); }

class Progress::Display {
 public:
  void set_whole(double fraction, std::string text) {
    const std::lock_guard lock(mutex_);
    whole_ = {std::move(text), fraction};
  }
  void set_stage(std::string_view stage, double fraction) {
    // Workers call this often and must never wait; the next report will do.
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) return;
    stage_.text = stage;
    stage_.fraction = fraction;
    stage_heard_ = Clock::now();
  }

 private:
  struct Share {
    std::string text;
    double fraction = 0;
  };

  Share current() const {
    const bool stale = !whole_.text.empty() && (stage_.fraction >= 1 || Clock::now() - stage_heard_ > 2s);
    if (stage_.text.empty() || stale) return whole_;
    const std::string stage = stage_.text + " " + std::to_string(static_cast<int>(100 * stage_.fraction)) + "%";
    if (whole_.text.empty()) return {stage, stage_.fraction};
    return {whole_.text + " (" + stage + ")", whole_.fraction};
  }

  void run(const std::stop_token& stop) {
    Terminal& terminal = Terminal::get();
    const Clock::time_point began = Clock::now();
    Clock::duration pause = terminal.interactive() ? 300ms : 5s;
    std::unique_lock lock(mutex_);
    while (!wake_.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); })) {
      const Share share = current();
      // A log of a render that takes days should stay short enough to read.
      pause = terminal.interactive() ? 100ms : std::clamp<Clock::duration>((Clock::now() - began) / 8, 10s, 5min);
      if (share.text.empty()) continue;
      lock.unlock();
      if (terminal.interactive()) {
        terminal.draw_bar(bar_line(share.fraction, share.text));
      } else {
        log_info(share.text);
      }
      lock.lock();
    }
    terminal.draw_bar("");
  }

  std::mutex mutex_;
  std::condition_variable_any wake_;
  Share whole_, stage_;
  Clock::time_point stage_heard_;
  std::jthread thread_{[this](const std::stop_token& stop) { run(stop); }};
};

Progress::Progress() : display_(std::make_unique<Display>()) {}
Progress::~Progress() = default;

Task Progress::task() const {
  return {interruption(), [this](std::string_view stage, double fraction) { display_->set_stage(stage, fraction); }};
}

void Progress::show(double fraction, std::string text) const { display_->set_whole(fraction, std::move(text)); }

}  // namespace plunge
