#pragma once

namespace plunge {

struct FrameRate {
  int numerator = 60, denominator = 1;

  double per_second() const { return static_cast<double>(numerator) / denominator; }
  bool operator==(const FrameRate&) const = default;
};

}  // namespace plunge
