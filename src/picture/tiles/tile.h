#pragma once

#include <array>
#include <bitset>

#include "picture/tiles/colour_memo.h"
#include "picture/tiles/plane.h"
#include "scene/colour/phase_curve.h"

namespace plunge {

// A tile's samples as the sampler writes them, by rows from the top.
struct RawTile {
  std::array<double, kTileSamples> counts;
  std::array<float, kChannelPlanes * kTileSamples> planes;
  std::bitset<kTileSamples> interpolated;  // The samples that were not iterated.

  Results results(Channels channels) { return {.counts = counts, .channels = channels, .planes = planes}; }
  // Fills in a sample that is never seen.
  void leave_out(size_t index, Channels channels) {
    counts[index] = HUGE_VAL;
    channels.for_each_plane([&](const ChannelInfo&, size_t number) { plane(number)[index] = 0; });
  }
  float* plane(size_t number) { return &planes[number * kTileSamples]; }
  const float* plane(size_t number) const { return &planes[number * kTileSamples]; }
};

// A count as a tile keeps it.
inline double quantised_count(double count) {
  // Adding this leaves no bits below 1/1024. Larger counts have none to begin with.
  constexpr double kShift = 0x1.8p42;
  return std::abs(count) < kShift / 4 ? count + kShift - kShift : count;
}

// What is worked out once for a tile, since every frame that colours it would need it.
struct Preparation {
  const PhaseCurve* curve = nullptr;      // Under an automatic palette, the values are phases and not counts.
  std::optional<double> spreads_up_to{};  // For prefiltering: the count at which spreads are capped.
  bool keeps_colours = false;             // For a look with layers.

  Digest digest() const {
    return digest_of(curve != nullptr ? curve->digest() : Digest(), spreads_up_to.value_or(0), keeps_colours);
  }
};

// Raw samples, whatever the look. Counts are rounded to 1/1024 and kept as floats above a base, so that counts in the
// millions show no bands; that rounding is the same in every tile that holds the sample.
class Tile {
 public:
  Tile(const RawTile& raw, Channels channels, int64_t dwell);

  // The stored record of the counts, and of the gradient if there is one. docs/maintainers/formats.md gives the
  // layouts.
  explicit Tile(std::string_view record);
  std::string to_record() const;
  // The stored record of any other channel. One of a lower dwell lowers the tile's.
  void add_channel(Channel channel, std::string_view record);
  std::string channel_record(Channel channel) const;

  // A tile serves any lower dwell, and all dwells if none of its points ran out.
  int64_t dwell() const { return dwell_; }
  void limit_dwell(int64_t most) { dwell_ = std::min(dwell_, most); }
  bool serves(int64_t dwell, Channels channels) const { return dwell_ >= dwell && channels_.contains(channels); }
  double base() const { return base_; }
  // Infinite inside the set, and NaN where the dwell ran out.
  const float* offsets() const { return offsets_.data(); }
  double count(size_t index) const { return base_ + offsets_[index] + (residuals_.empty() ? 0 : residuals_[index]); }
  bool is_interpolated(size_t index) const { return interpolated_[index]; }

  Channels channels() const { return channels_; }
  // Null if the tile lacks the channel.
  const float* plane(Channel channel, int component = 0) const { return plane(plane_number(channel, component)); }
  const float* plane(size_t number) const { return planes_[number].data(); }
  void keep_only(Channels channels);

  void prepare(const Preparation& preparation);
  const Digest& preparation() const { return preparation_; }
  // What the palette is looked up by: the offsets, or each sample's phase less the base's.
  const float* values() const { return phases_.empty() ? offsets_.data() : phases_.data(); }
  // The least is infinite if no point escaped, and the greatest if any did not.
  float least_value() const { return least_value_; }
  float greatest_value() const { return greatest_value_; }
  // Of the values, as measure_spreads() gives them; null without prefiltering.
  const uint8_t* spreads() const { return spreads_.empty() ? nullptr : spreads_.data(); }
  // Only if it was prepared to keep colours.
  ColourMemo& colour_memo() const { return *colour_memo_; }

  int64_t bytes() const;

 private:
  int64_t dwell_ = 0;
  double base_ = 0;
  float least_value_ = 0, greatest_value_ = 0;
  Plane offsets_;
  Plane residuals_;  // What the offsets lose to rounding, if any does.
  Channels channels_;
  std::array<Plane, kChannelPlanes> planes_;
  Plane phases_;
  std::vector<uint8_t> spreads_;
  std::shared_ptr<ColourMemo> colour_memo_;
  std::bitset<kTileSamples> interpolated_;
  Digest curve_, preparation_;
};

}  // namespace plunge
