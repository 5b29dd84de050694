#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "iterate/sampler/channels.h"

namespace plunge {

// A number that each sample has. docs/reference/looks.md defines them. Digests hold their order.
enum class LayerSource {
  kCount,  // In cycles of the palette.
  kIterations,
  kDepth,
  kDistance,
  kNearness,
  kSlope,
  kAngle,
  kEscapeAngle,
  kFieldLines,
  kStripe,
  kTriangle,
  kCrossTrap,
  kPointTrap,
  kMultiplier,
  kMultiplierAngle,
  kPeriod,
};

struct SourceInfo {
  enum class Unit {
    kOther,
    kUnbounded,  // It grows without limit with the depth of the zoom.
    kPixels,     // Or their inverse. A point's value changes with the zoom.
    kTurns,
  };
  std::string_view name;
  LayerSource source;
  Unit unit = Unit::kOther;
  Channels channels{};
};

inline constexpr auto kSources = [] {
  using enum LayerSource;
  using enum SourceInfo::Unit;
  return std::to_array<SourceInfo>({
      {"count", kCount, kUnbounded},
      {"iterations", kIterations, kUnbounded},
      {"depth", kDepth, kUnbounded, {Channel::kGradient}},
      {"distance", kDistance, kPixels, {Channel::kGradient}},
      {"nearness", kNearness, kPixels, {Channel::kGradient}},
      {"slope", kSlope, kPixels, {Channel::kGradient}},
      {"angle", kAngle, kTurns, {Channel::kGradient}},
      {"escape_angle", kEscapeAngle, kTurns, {Channel::kEscapeAngle}},
      {"field_lines", kFieldLines, kOther, {Channel::kEscapeAngle}},
      {"stripe", kStripe, kOther, {Channel::kStripe}},
      {"triangle", kTriangle, kOther, {Channel::kTriangle}},
      {"cross_trap", kCrossTrap, kOther, {Channel::kCrossTrap}},
      {"point_trap", kPointTrap, kOther, {Channel::kPointTrap}},
      {"multiplier", kMultiplier, kOther, {Channel::kInterior}},
      {"multiplier_angle", kMultiplierAngle, kTurns, {Channel::kInterior}},
      {"period", kPeriod, kUnbounded, {Channel::kInterior}},
  });
}();

constexpr const SourceInfo& info_of(LayerSource source) { return kSources[static_cast<size_t>(source)]; }

constexpr std::optional<LayerSource> source_named(std::string_view name) {
  for (const SourceInfo& info : kSources)
    if (info.name == name) return info.source;
  return std::nullopt;
}

// Whether it is a number of the points inside the set, where the others have none.
constexpr bool is_interior(LayerSource source) { return info_of(source).channels.has(Channel::kInterior); }
constexpr bool is_angle(LayerSource source) { return info_of(source).unit == SourceInfo::Unit::kTurns; }
constexpr bool is_in_pixels(LayerSource source) { return info_of(source).unit == SourceInfo::Unit::kPixels; }

}  // namespace plunge
