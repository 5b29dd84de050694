#pragma once

#include <algorithm>
#include <deque>

namespace plunge::live {

// Chooses how sharp key pictures can be and still come in time. Their cost is taken to grow as the square of that.
class SharpnessControl {
 public:
  static constexpr double kLeast = 1.0 / 8;

  // One key picture is needed in each `interval` of seconds.
  SharpnessControl(double interval, double first, double most)
      : interval_(interval), most_(std::max(most, kLeast)), sharpness_(std::clamp(first, kLeast, most_)) {}

  double sharpness() const { return sharpness_; }
  // Takes the seconds that a key picture of that sharpness took, and how full their queue is, from 0 to 1.
  void record(double seconds, double fullness);
  // Whether this dive has come to look much worse than it did at its best.
  bool is_too_costly() const { return affordable_ < best_ / 2; }
  void begin_dive();

 private:
  struct Cost {
    double seconds, area;
  };

  double interval_, most_, sharpness_;
  double best_ = 0;          // The highest sharpness that this dive could afford.
  double affordable_ = 1;    // Now, with a full queue.
  std::deque<Cost> recent_;  // Of this dive.
};

}  // namespace plunge::live
