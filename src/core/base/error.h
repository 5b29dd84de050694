#pragma once

#include <stdexcept>

namespace plunge {

// A mistake in a scene, an imported file or an argument: exit 2. Any other exception is exit 1.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Thrown through work whose Task was asked to stop.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("stopped") {}
};

}  // namespace plunge
