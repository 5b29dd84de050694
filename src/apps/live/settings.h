#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "core/base/frame_rate.h"
#include "core/base/size.h"

namespace plunge::live {

struct Settings {
  Size size{1280, 720};  // Even.
  FrameRate fps{30, 1};
  double speed = 0.5;  // Octaves a second.
  uint64_t seed = 0;
  std::string look{};               // A built-in one. Empty: another for each dive.
  double processors = HUGE_VAL;     // The most CPU seconds to use in a second.
  std::optional<double> seconds{};  // Nothing: for ever.
};

}  // namespace plunge::live
