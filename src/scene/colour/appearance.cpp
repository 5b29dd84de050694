#include "scene/colour/appearance.h"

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

template <class Predicate>
bool any_layer(const Appearance& appearance, Predicate predicate) {
  return std::ranges::any_of(appearance.layers, predicate) || std::ranges::any_of(appearance.next_layers, predicate);
}

// Values from the least to the greatest that much of a picture may have. Counts and depths have no greatest.
std::vector<double> usual_values(LayerSource source) {
  switch (source) {
    case LayerSource::kCount:
    case LayerSource::kIterations:
    case LayerSource::kDepth:
    case LayerSource::kPeriod:
      return {1, 1e3, 1e6};
    case LayerSource::kDistance:
      return {1, 4, 16, 64, 256};
    case LayerSource::kNearness:
      return {1, 1 / 4.0, 1 / 16.0, 1 / 64.0, 1 / 256.0};
    case LayerSource::kSlope:
      return {1 / 4.0, 1 / 16.0, 1 / 64.0};
    default:
      return {0.25, 1};
  }
}

double cycles_moved(const Coordinate& a, const Coordinate& b, const Drift& drift) {
  const bool in_pixels =
      a.source == LayerSource::kDistance || a.source == LayerSource::kNearness || a.source == LayerSource::kSlope;
  const auto place = [](const Coordinate& at, double value) {
    return at.cycles * transferred(at.transfer, at.scale * value);
  };
  double most = 0;
  for (const double value : usual_values(a.source)) {
    double later = in_pixels ? value * std::exp2(std::min(std::abs(drift.octaves), 16.0)) : value;
    if (a.source == LayerSource::kCount) later += std::abs(drift.count_cycles);
    most = std::max(most, std::abs(place(b, value) - place(a, value)) + std::abs(place(a, later) - place(a, value)));
  }
  return most + std::abs(b.offset - a.offset);
}

double layer_change(const ColourLayer& a, const ColourLayer& b, const Drift& drift) {
  if (a.texture->digest() != b.texture->digest() || a.along.source != b.along.source || a.blend != b.blend ||
      a.along.transfer != b.along.transfer || a.across.has_value() != b.across.has_value())
    return HUGE_VAL;
  double cycles = cycles_moved(a.along, b.along, drift) + (a.follows_palette ? std::abs(drift.palette_offset) : 0);
  if (a.across && b.across) cycles += cycles_moved(*a.across, *b.across, drift);
  const double hidden = kHiddenCycles * a.texture->finest_period() * (a.texture->repeats() ? 1 : kRampTolerance);
  return std::max(cycles / hidden, std::abs(b.opacity - a.opacity) / kHiddenWeight);
}

double stack_change(const LayerStack& a, const LayerStack& b, const Drift& drift) {
  if (a.size() != b.size()) return HUGE_VAL;
  double most = 0;
  for (size_t i = 0; i < a.size(); ++i) most = std::max(most, layer_change(a[i], b[i], drift));
  return most;
}

double layers_change(const Appearance& a, const Appearance& b, const Drift& drift) {
  if (a.layers.empty()) return (std::abs(drift.count_cycles) + std::abs(drift.palette_offset)) / kHiddenCycles;
  if (a.fade == 0 && b.fade == 0) return stack_change(a.layers, b.layers, drift);
  if (b.fade == 0) return layers_change(b, a, drift);
  const auto as_fade = [&](const LayerStack& from, const LayerStack& to, double fade) {
    return std::max({stack_change(from, b.layers, drift), stack_change(to, b.next_layers, drift),
                     std::abs(b.fade - fade) / kHiddenWeight});
  };
  if (a.fade > 0) return as_fade(a.layers, a.next_layers, a.fade);
  // `a` may be either end of b's fade.
  return std::min(as_fade(a.layers, b.next_layers, 0), as_fade(b.layers, a.layers, 1));
}

}  // namespace

bool Appearance::reads(LayerSource source) const {
  return any_layer(*this, [source](const ColourLayer& layer) { return layer.reads(source); });
}

bool Appearance::colours_interior() const {
  return any_layer(*this, [](const ColourLayer& layer) { return is_interior(layer.along.source); });
}

bool Appearance::layers_are_lit() const {
  return reads(LayerSource::kSlope) ||
         any_layer(*this, [](const ColourLayer& layer) { return layer.blend == Blend::kEmboss; });
}

bool Appearance::needs_gradient() const {
  return slope > 0 || distance > 0 || layers_are_lit() || reads(LayerSource::kDepth) || reads(LayerSource::kDistance) ||
         reads(LayerSource::kNearness) || reads(LayerSource::kAngle);
}

void Appearance::hash_into(Hasher& hasher) const {
  hasher.add(layers.size(), next_layers.size(), fade, inside, slope, light_angle, relief, distance);
  for (const ColourLayer& layer : layers) hasher.add(layer);
  for (const ColourLayer& layer : next_layers) hasher.add(layer);
}

LayerStack whole_stack(const Look& look) {
  LayerStack stack{{.texture = std::make_shared<const Texture>(look.palette, true), .follows_palette = true}};
  stack.insert(stack.end(), look.layers.begin(), look.layers.end());
  return stack;
}

void drop_hidden_layers(LayerStack& layers) {
  bool covered = false;
  for (size_t i = layers.size(); i-- > 0;) {
    const bool hidden = covered && !is_interior(layers[i].along.source);
    covered = covered || layers[i].covers_exterior();
    if (hidden) layers.erase(layers.begin() + static_cast<ptrdiff_t>(i));
  }
}

double change(const Appearance& a, const Appearance& b, const Drift& drift) {
  const auto octaves_between = [](double x, double y) { return std::abs(std::log2((x + 0.01) / (y + 0.01))); };
  double most =
      std::max({layers_change(a, b, drift), std::abs(b.slope - a.slope) / kHiddenWeight,
                std::abs(b.inside.r - a.inside.r) / kHiddenWeight, std::abs(b.inside.g - a.inside.g) / kHiddenWeight,
                std::abs(b.inside.b - a.inside.b) / kHiddenWeight});
  const bool sloped = a.slope > 0 || b.slope > 0;
  if (sloped || a.layers_are_lit() || b.layers_are_lit())
    most = std::max(most, (std::abs(b.light_angle - a.light_angle) + std::abs(drift.degrees)) / kHiddenDegrees);
  if (sloped) most = std::max(most, (octaves_between(a.relief, b.relief) + std::abs(drift.octaves)) / kHiddenOctaves);
  if (a.distance > 0 || b.distance > 0)
    most = std::max(most, (octaves_between(a.distance, b.distance) + std::abs(drift.octaves)) / kHiddenOctaves);
  return most;
}

}  // namespace plunge
