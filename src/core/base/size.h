#pragma once

#include <algorithm>
#include <cstdint>

namespace plunge {

struct Size {
  int width = 0, height = 0;

  int64_t area() const { return int64_t{width} * height; }
  int shorter() const { return std::min(width, height); }
  bool operator==(const Size&) const = default;
};

// The whole numbers from `first` up to but not including `end`: frames, rows or columns.
struct Range {
  int64_t first = 0, end = 0;

  int64_t size() const { return end - first; }
  bool operator==(const Range&) const = default;
};

}  // namespace plunge
