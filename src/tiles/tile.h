#pragma once

#include <array>

#include "colour/phase_curve.h"
#include "tiles/plane.h"

namespace plunge {

// A tile's samples as the sampler writes them, by rows from the top.
struct RawTile {
  std::array<double, kTileSamples> counts;
  std::array<std::complex<float>, kTileSamples> gradients;

  Results results(bool with_gradients) {
    return {counts, with_gradients ? std::span<std::complex<float>>(gradients) : std::span<std::complex<float>>()};
  }
};

// Raw samples, never colours. Counts are rounded to 1/1024 and kept as floats above a base, so that counts in the
// millions show no bands; that rounding is the same in every tile that holds the sample.
class Tile {
 public:
  Tile(const RawTile& raw, bool gradients, int64_t dwell);
  // A stored record; docs/architecture.md gives the format.
  explicit Tile(std::string_view record);
  std::string to_record() const;

  // A tile serves any lower dwell, and all dwells if none of its points ran out.
  int64_t dwell() const { return dwell_; }
  double base() const { return base_; }
  // Infinite inside the set, and NaN where the dwell ran out.
  const float* offsets() const { return offsets_.data(); }
  double count(size_t index) const { return base_ + offsets_[index] + (residuals_.empty() ? 0 : residuals_[index]); }
  bool has_gradients() const { return !gradient_x_.empty(); }
  const float* gradient_x() const { return gradient_x_.data(); }
  const float* gradient_y() const { return gradient_y_.data(); }

  // Works out once what every frame of an automatic palette would: each sample's phase less the base's.
  void follow(const PhaseCurve& curve);
  bool follows(const PhaseCurve& curve) const { return curve_ == curve.digest(); }
  const float* phases() const { return phases_.data(); }

  // The least of the offsets and of the phases; infinite if no point escaped.
  float least_offset() const { return least_offset_; }
  float least_phase() const { return least_phase_; }

  int64_t bytes() const;

 private:
  int64_t dwell_ = 0;
  double base_ = 0;
  float least_offset_ = 0, least_phase_ = 0;
  Plane offsets_;
  Plane residuals_;  // What the offsets lose to rounding, if any does.
  Plane gradient_x_, gradient_y_;
  Plane phases_;
  Digest curve_;
};

}  // namespace plunge
