#pragma once

#include <memory>
#include <span>

#include "picture/tiles/grid.h"

namespace plunge {

// One float for each sample of a tile, or nothing. Vector loads may run a little past the last.
//
// Every frame reads thousands of planes, so they come from a pool of huge pages: that saves the page faults of each
// new level, and most misses of the address cache.
class Plane {
 public:
  static constexpr size_t kSlack = 16;

  Plane() = default;
  static Plane zeros();
  Plane(const Plane& other);
  Plane(Plane&&) noexcept = default;
  Plane& operator=(Plane&&) noexcept = default;

  bool empty() const { return !values_; }
  int64_t bytes() const { return empty() ? 0 : kFloats * sizeof(float); }
  float* data() { return values_.get(); }
  const float* data() const { return values_.get(); }
  float& operator[](size_t index) { return data()[index]; }
  float operator[](size_t index) const { return data()[index]; }

 private:
  static constexpr size_t kFloats = kTileSamples + kSlack;
  struct Release {
    void operator()(float* values) const;
  };

  std::unique_ptr<float, Release> values_;
};

}  // namespace plunge
