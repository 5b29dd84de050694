#include "scene/colour/look_change.h"

#include <algorithm>
#include <cmath>

#include "scene/colour/texture.h"

namespace plunge {
namespace {

// What a cross-fade hides: of a texture's cycle, of the light's angle, of a ratio of lengths, and of a weight. Colours
// are linear in a weight, so only its easing limits that.
constexpr double kHiddenCycles = 0.01, kHiddenDegrees = 20, kHiddenOctaves = 0.5, kHiddenWeight = 0.25;
// A smooth texture that does not repeat has no fine detail to double, and bears this many times as much.
constexpr double kRampTolerance = 12;

// Values from the least to the greatest that much of a picture may have. Counts and depths have no greatest.
std::vector<double> usual_values(LayerSource source) {
  using enum LayerSource;
  if (info_of(source).unit == SourceInfo::Unit::kUnbounded) return {1, 1e3, 1e6};
  if (source == kDistance) return {1, 4, 16, 64, 256};
  if (source == kNearness) return {1, 1 / 4.0, 1 / 16.0, 1 / 64.0, 1 / 256.0};
  if (source == kSlope) return {1 / 4.0, 1 / 16.0, 1 / 64.0};
  return {0.25, 1};
}

double cycles_moved(const Coordinate& a, const Coordinate& b, const Drift& drift) {
  const auto place = [](const Coordinate& at, double value) {
    return at.cycles * transferred(at.transfer, at.scale * value);
  };
  double most = 0;
  for (const double value : usual_values(a.source)) {
    double later = is_in_pixels(a.source) ? value * std::exp2(std::min(std::abs(drift.octaves), 16.0)) : value;
    if (a.source == LayerSource::kCount) later += std::abs(drift.count_cycles);
    most = std::max(most, std::abs(place(b, value) - place(a, value)) + std::abs(place(a, later) - place(a, value)));
  }
  return most + std::abs(b.offset - a.offset);
}

double layer_change(const Layer& a, const Layer& b, const Drift& drift) {
  if (a.texture->digest() != b.texture->digest() || a.along.source != b.along.source || a.blend != b.blend ||
      a.along.transfer != b.along.transfer || a.across.has_value() != b.across.has_value())
    return HUGE_VAL;
  double cycles = cycles_moved(a.along, b.along, drift) + (a.follows_palette ? std::abs(drift.palette_offset) : 0);
  if (a.across && b.across) cycles += cycles_moved(*a.across, *b.across, drift);
  const double hidden = kHiddenCycles * a.texture->finest_period() * (a.texture->repeats() ? 1 : kRampTolerance);
  return std::max(cycles / hidden, std::abs(b.opacity - a.opacity) / kHiddenWeight);
}

double stack_change(const Look& a, const Look& b, const Drift& drift) {
  const std::vector<const Layer*> from = shown_layers(a.layers), to = shown_layers(b.layers);
  if (from.size() != to.size()) return HUGE_VAL;
  double most = 0;
  for (size_t i = 0; i < from.size(); ++i) most = std::max(most, layer_change(*from[i], *to[i], drift));
  return most;
}

double layers_change(const Look& a, const Look& b, const Drift& drift) {
  if (a.fade == 0 && b.fade == 0) return stack_change(a, b, drift);
  if (b.fade == 0) return layers_change(b, a, drift);
  const auto as_fade = [&](const Look& from, const Look& to, double fade) {
    return std::max(
        {stack_change(from, b, drift), stack_change(to, *b.next, drift), std::abs(b.fade - fade) / kHiddenWeight});
  };
  if (a.fade > 0) return as_fade(a, *a.next, a.fade);
  // `a` may be either end of b's fade.
  return std::min(as_fade(a, *b.next, 0), as_fade(b, a, 1));
}

// `aims` is whether anything but the slope depends on the light's angle.
double light_change(const Light& a, const Light& b, bool aims, const Drift& drift) {
  const auto length_change = [&](double x, double y) {
    return (std::abs(std::log2((x + 0.01) / (y + 0.01))) + std::abs(drift.octaves)) / kHiddenOctaves;
  };
  const bool sloped = a.slope > 0 || b.slope > 0;
  return std::max({std::abs(b.slope - a.slope) / kHiddenWeight,
                   sloped || aims ? (std::abs(b.angle - a.angle) + std::abs(drift.degrees)) / kHiddenDegrees : 0,
                   sloped ? length_change(a.relief, b.relief) : 0,
                   a.distance > 0 || b.distance > 0 ? length_change(a.distance, b.distance) : 0});
}

double weight_change(const Srgb& a, const Srgb& b) {
  return std::max({std::abs(b.r - a.r), std::abs(b.g - a.g), std::abs(b.b - a.b)}) / kHiddenWeight;
}

}  // namespace

double change(const Look& a, const Look& b, const Drift& drift) {
  return std::max({layers_change(a, b, drift), weight_change(a.inside, b.inside),
                   light_change(a.lighting, b.lighting, a.layers_are_lit() || b.layers_are_lit(), drift)});
}

}  // namespace plunge
