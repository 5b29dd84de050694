#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/numeric/decimal.h"
#include "iterate/fractal/skew.h"

namespace plunge::compose {

// A keyframe to be written. It names only what is set.
struct Cue {
  double time = 0;
  std::optional<Point> center{}, julia{};
  std::optional<FloatExp> radius{};
  std::optional<double> rotation{}, power{}, palette_size{}, palette_offset{};
  std::optional<double> filaments{};  // The lighting's `distance`.
  int64_t period = 0, dwell = 0;
  std::optional<double> finale_opacity{};  // Of the layer called finale.
  std::optional<Skew> skew{};
  bool auto_skew = false, ease = false;
  std::string_view look{};  // Faded to, over the seconds before.
  std::string note{};       // A comment to stand above it.
};

enum class OldKeyframes { kKeep, kReplace };

// A valid scene's text, with the cues as its last or its only keyframes. A list in brackets takes no comments.
std::string with_cues(const std::string& scene, std::span<const Cue> cues, OldKeyframes old);

// As a scene spells it.
std::string point_text(const Point& point);

}  // namespace plunge::compose
