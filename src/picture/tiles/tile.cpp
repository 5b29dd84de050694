#include "picture/tiles/tile.h"

#include <cassert>
#include <utility>

#include "core/base/bytes.h"
#include "picture/tiles/quick_phases.h"
#include "picture/tiles/spread.h"

namespace plunge {
namespace {

constexpr size_t kGradientX = plane_number(Channel::kGradient, 0), kGradientY = plane_number(Channel::kGradient, 1);

// The least and the greatest, where NaN counts as infinite.
std::pair<float, float> bounds_of(const float* values) {
  std::array<float, 16> least, greatest;  // Side by side, so that the compiler can use vectors.
  least.fill(HUGE_VALF);
  greatest.fill(-HUGE_VALF);
  for (size_t i = 0; i < kTileSamples; i += least.size()) {
    for (size_t j = 0; j < least.size(); ++j) {
      const float value = values[i + j] < HUGE_VALF ? values[i + j] : HUGE_VALF;
      least[j] = value < least[j] ? value : least[j];
      greatest[j] = value > greatest[j] ? value : greatest[j];
    }
  }
  return {std::ranges::min(least), std::ranges::max(greatest)};
}

// Planes are stored as differences from the sample before, byte by byte, which compresses to about half.
void put_plane(ByteWriter& writer, const Plane& plane) {
  writer.put(static_cast<uint8_t>(plane.empty() ? 0 : 1));
  if (plane.empty()) return;
  std::array<uint8_t, 4 * kTileSamples> bytes;
  uint32_t before = 0;
  for (size_t i = 0; i < kTileSamples; ++i) {
    const auto bits = std::bit_cast<uint32_t>(plane[i]);
    const uint32_t change = bits - std::exchange(before, bits);
    for (size_t byte = 0; byte < 4; ++byte) bytes[byte * kTileSamples + i] = static_cast<uint8_t>(change >> (8 * byte));
  }
  writer.put(bytes);
}

Plane get_plane(ByteReader& reader) {
  if (reader.get<uint8_t>() == 0) return {};
  const auto bytes = reader.get<std::array<uint8_t, 4 * kTileSamples>>();
  Plane plane = Plane::zeros();
  uint32_t bits = 0;
  for (size_t i = 0; i < kTileSamples; ++i) {
    for (size_t byte = 0; byte < 4; ++byte) bits += uint32_t{bytes[byte * kTileSamples + i]} << (8 * byte);
    plane[i] = std::bit_cast<float>(bits);
  }
  return plane;
}

}  // namespace

Tile::Tile(const RawTile& raw, Channels channels, int64_t dwell)
    : offsets_(Plane::zeros()), channels_(channels), interpolated_(raw.interpolated) {
  double least = HUGE_VAL;
  bool ran_out = false;
  for (const double count : raw.counts) {
    least = count < least ? count : least;
    ran_out |= std::isnan(count);
  }
  dwell_ = ran_out ? dwell : std::numeric_limits<int64_t>::max();
  base_ = std::isfinite(least) ? std::floor(quantised_count(least)) : 0;
  for (size_t i = 0; i < kTileSamples; ++i) {
    const double offset = quantised_count(raw.counts[i]) - base_;
    offsets_[i] = static_cast<float>(offset);
    if (!std::islessgreater(offset, static_cast<double>(offsets_[i]))) continue;
    if (residuals_.empty()) residuals_ = Plane::zeros();
    residuals_[i] = static_cast<float>(offset - offsets_[i]);
  }
  channels.for_each_plane([&](const ChannelInfo& info, size_t number) {
    Plane& plane = planes_[number] = Plane::zeros();
    const float* values = raw.plane(number);
    for (size_t i = 0; i < kTileSamples; ++i)
      plane[i] = !info.needs_escape || std::isfinite(raw.counts[i]) ? values[i] : 0;
  });
}

Tile::Tile(std::string_view record) {
  ByteReader reader(record);
  dwell_ = reader.get<int64_t>();
  base_ = reader.get<double>();
  for (auto* plane : {&offsets_, &residuals_, &planes_[kGradientX], &planes_[kGradientY]}) *plane = get_plane(reader);
  if (!planes_[kGradientX].empty()) channels_ = {Channel::kGradient};
  for (size_t first = 0; first < kTileSamples && !reader.done(); first += 8) {
    const auto byte = reader.get<uint8_t>();
    for (size_t bit = 0; bit < 8; ++bit) interpolated_[first + bit] = (byte >> bit & 1) != 0;
  }
}

std::string Tile::to_record() const {
  ByteWriter writer;
  writer.put(dwell_);
  writer.put(base_);
  for (const auto* plane : {&offsets_, &residuals_, &planes_[kGradientX], &planes_[kGradientY]})
    put_plane(writer, *plane);
  if (interpolated_.none()) return writer.bytes();
  std::array<uint8_t, kTileSamples / 8> flags{};
  for (size_t i = 0; i < kTileSamples; ++i) flags[i / 8] |= static_cast<int>(interpolated_[i]) << i % 8;
  writer.put(flags);
  return writer.bytes();
}

void Tile::add_channel(Channel channel, std::string_view record) {
  ByteReader reader(record);
  dwell_ = std::min(dwell_, reader.get<int64_t>());
  for (int i = 0; i < info_of(channel).planes; ++i) planes_[plane_number(channel, i)] = get_plane(reader);
  channels_ |= {channel};
}

std::string Tile::channel_record(Channel channel) const {
  assert(channels_.has(channel));
  ByteWriter writer;
  writer.put(dwell_);
  for (int i = 0; i < info_of(channel).planes; ++i) put_plane(writer, planes_[plane_number(channel, i)]);
  return writer.bytes();
}

void Tile::keep_only(Channels channels) {
  (channels_ - channels).for_each_plane([this](const ChannelInfo&, size_t number) { planes_[number] = Plane(); });
  channels_ = channels_ & channels;
}

void Tile::prepare(const Preparation& preparation) {
  const PhaseCurve* curve = preparation.curve;
  const bool prefiltered = preparation.spreads_up_to.has_value();
  if (curve == nullptr) {
    phases_ = Plane();
  } else if (const Digest key = digest_of(curve->digest(), prefiltered); phases_.empty() || curve_ != key) {
    phases_ = Plane::zeros();
    const std::span<float, kTileSamples> phases(phases_.data(), kTileSamples);
    prefiltered ? quick_phases(*curve, base_, offsets_.data(), phases)
                : curve->phases(base_, {offsets_.data(), kTileSamples}, phases);
    curve_ = key;
  }
  std::tie(least_value_, greatest_value_) = bounds_of(values());
  spreads_ = {};
  if (const auto cap = preparation.spreads_up_to) {
    spreads_.resize(kTileSamples + Plane::kSlack);
    measure_spreads(values(),
                    static_cast<float>(curve != nullptr ? curve->phase(*cap) - curve->phase(base_) : *cap - base_),
                    std::span(spreads_).first<kTileSamples>());
  }
  colour_memo_ = preparation.keeps_colours ? std::make_shared<ColourMemo>() : nullptr;
  preparation_ = preparation.digest();
}

int64_t Tile::bytes() const {
  return offsets_.bytes() * (1 + channels_.planes()) + residuals_.bytes() + phases_.bytes() +
         static_cast<int64_t>(spreads_.size() * sizeof(uint8_t) + (colour_memo_ ? sizeof(ColourMemo) : 0));
}

}  // namespace plunge
