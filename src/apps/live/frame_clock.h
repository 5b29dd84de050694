#pragma once

#include <algorithm>

namespace plunge::live {

// When frames are due. Times are in seconds, on any steady clock.
class FrameClock {
 public:
  // Frames are sent this long before they are due, so that a short delay does not show.
  static constexpr double kLead = 0.3;

  FrameClock(double fps, double now) : period_(1 / fps), due_(now + kLead) {}

  // When to start on the next frame.
  double start() const { return due_ - kLead; }
  bool is_late(double now) const { return now > due_; }
  // Takes the time at which that frame was sent. After a pause of the player's, frames go on from there, and do not
  // race to catch up.
  void tick(double now) { due_ = std::max(due_, now) + period_; }

 private:
  double period_, due_;
};

}  // namespace plunge::live
