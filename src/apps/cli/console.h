#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/base/task.h"

namespace plunge {

// Lines for stderr. They may come from any thread, and do not garble a progress bar. Results go to stdout instead.
void log_info(std::string_view line);
void log_warning(std::string_view line);
void log_error(std::string_view line);
// Leaves only warnings and errors.
void be_quiet();

// While it lives: a bar on a terminal, and an occasional plain line elsewhere. Work that is soon over shows nothing.
// Let it go before printing results.
class Progress {
 public:
  Progress();
  ~Progress();

  // Stopped by Ctrl-C and SIGTERM; the stages that it is told of are shown.
  Task task() const;
  // The whole job's share done, and a few words on it. From any thread.
  void show(double fraction, std::string text) const;

 private:
  class Display;
  std::unique_ptr<Display> display_;
};

}  // namespace plunge
