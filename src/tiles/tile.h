#pragma once

#include <array>

#include "colour/phase_curve.h"
#include "tiles/plane.h"

namespace plunge {

// A tile's samples as the sampler writes them, by rows from the top.
struct RawTile {
  std::array<double, kTileSamples> counts;
  std::array<float, kChannelPlanes * kTileSamples> planes;

  Results results(Channels channels) { return {.counts = counts, .channels = channels, .planes = planes}; }
  float* plane(size_t number) { return &planes[number * kTileSamples]; }
  const float* plane(size_t number) const { return &planes[number * kTileSamples]; }
};

// Raw samples, never colours. Counts are rounded to 1/1024 and kept as floats above a base, so that counts in the
// millions show no bands; that rounding is the same in every tile that holds the sample.
class Tile {
 public:
  Tile(const RawTile& raw, Channels channels, int64_t dwell);

  // The stored record of the counts, and of the gradient if there is one. docs/formats.md gives the layouts.
  explicit Tile(std::string_view record);
  std::string to_record() const;
  // The stored record of any other channel. One of a lower dwell lowers the tile's.
  void add_channel(Channel channel, std::string_view record);
  std::string channel_record(Channel channel) const;

  // A tile serves any lower dwell, and all dwells if none of its points ran out.
  int64_t dwell() const { return dwell_; }
  bool serves(int64_t dwell, Channels channels) const { return dwell_ >= dwell && channels_.contains(channels); }
  double base() const { return base_; }
  // Infinite inside the set, and NaN where the dwell ran out.
  const float* offsets() const { return offsets_.data(); }
  double count(size_t index) const { return base_ + offsets_[index] + (residuals_.empty() ? 0 : residuals_[index]); }

  Channels channels() const { return channels_; }
  // Null if the tile lacks the channel.
  const float* plane(Channel channel, int component = 0) const { return plane(plane_number(channel, component)); }
  const float* plane(size_t number) const { return planes_[number].data(); }
  void keep_only(Channels channels);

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
  Channels channels_;
  std::array<Plane, kChannelPlanes> planes_;
  Plane phases_;
  Digest curve_;
};

}  // namespace plunge
