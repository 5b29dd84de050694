#pragma once

#include <functional>
#include <stop_token>
#include <string_view>

#include "core/base/error.h"

namespace plunge {

// What long work is given: a way to be stopped, and a way to say how far it is.
struct Task {
  std::stop_token stop{};
  // Called often and from any thread, with a stage such as "reference orbit" and its share done.
  std::function<void(std::string_view stage, double fraction)> on_progress{};

  void check() const {
    if (stop.stop_requested()) throw Cancelled();
  }
  void report(std::string_view stage, double fraction) const {
    if (on_progress) on_progress(stage, fraction);
  }
};

}  // namespace plunge
