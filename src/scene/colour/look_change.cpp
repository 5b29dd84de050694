#include "scene/colour/look_change.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "scene/colour/texture.h"
#include "scene/expression/sample_program.h"

namespace plunge {
namespace {

// What a cross-fade hides: of a texture's cycle, of the light's angle, of a ratio of lengths, and of a weight. Colours
// are linear in a weight, so only its easing limits that.
constexpr double kHiddenCycles = 0.01, kHiddenDegrees = 20, kHiddenOctaves = 0.5, kHiddenWeight = 0.25;
// A smooth texture that does not repeat has no fine detail to double, and bears this many times as much.
constexpr double kRampTolerance = 12;
// The mean change that is hidden in a formula from 0 to 1. An edge that the zoom moves by a third of an octave gives
// 0.04.
constexpr double kHiddenLevel = 0.05;

double zoom_of(const Drift& drift) { return std::min(std::abs(drift.octaves), 16.0); }

// Values from the least to the greatest that much of a picture may have. Counts and depths have no greatest.
std::vector<double> usual_values(LayerSource source) {
  using enum LayerSource;
  if (info_of(source).unit == SourceInfo::Unit::kUnbounded) return {1, 1e3, 1e6};
  if (source == kDistance) return {1, 4, 16, 64, 256};
  if (source == kNearness) return {1, 1 / 4.0, 1 / 16.0, 1 / 64.0, 1 / 256.0};
  if (source == kSlope) return {1 / 4.0, 1 / 16.0, 1 / 64.0};
  return {0.25, 1};
}

// A formula's values at made-up samples that are spread over the usual ones, before and after a drift.
std::array<std::vector<double>, 2> try_formula(const Expression& formula, const Drift& drift) {
  using enum LayerSource;
  constexpr size_t kSamples = 64;
  ExpressionBuilder builder;
  const SampleProgram program(builder, {builder.insert(formula)});
  std::array<std::vector<double>, 2> results;
  for (const bool later : {false, true}) {
    std::vector<std::array<float, kSamples>> values(program.inputs().size());
    std::vector<SampleProgram::Column> columns;
    for (size_t k = 0; k < values.size(); ++k) {
      const LayerSource source = source_named(program.inputs()[k].name).value_or(kStripe);  // x and y are like it.
      for (size_t i = 0; i < kSamples; ++i) {
        const double distance =
            std::exp2(9 * (static_cast<double>(i) + 0.5) / kSamples - 1 + (later ? zoom_of(drift) : 0));
        double value = std::fmod(static_cast<double>(i + 1) * std::sqrt(static_cast<double>(k) + std::numbers::pi), 1);
        if (info_of(source).unit == SourceInfo::Unit::kUnbounded) value = std::pow(1e6, value);
        if (is_in_pixels(source))
          value = source == kDistance ? distance : (source == kSlope ? 2 * value - 1 : 1) / distance;
        values[k][i] = static_cast<float>(value);
      }
      columns.push_back({values[k].data(), later && source == kCount ? std::abs(drift.count_cycles) : 0});
    }
    program.run(columns, kSamples, results.at(later ? 1 : 0));
  }
  return results;
}

// A formula may have steps, and a cross-fade hides a step that moves. So it is judged by its mean change.
double mean_change(const Expression& formula, const Drift& drift, const std::function<double(double, double)>& change) {
  const auto [values, later] = try_formula(formula, drift);
  double sum = 0;
  for (size_t i = 0; i < values.size(); ++i)
    if (std::isfinite(values[i]) && std::isfinite(later[i])) sum += change(values[i], later[i]);
  return sum / static_cast<double>(values.size());
}

double cycles_moved(const Coordinate& a, const Coordinate& b, const Drift& drift) {
  const auto place = [](const Coordinate& at, double value) {
    return at.cycles * transferred(at.transfer, at.scale * value);
  };
  const auto moved = [&](double value, double later) {
    return std::abs(place(b, value) - place(a, value)) + std::abs(place(a, later) - place(a, value));
  };
  if (a.formula) return mean_change(*a.formula, drift, moved) + std::abs(b.offset - a.offset);
  double most = 0;
  for (const double value : usual_values(a.source)) {
    double later = is_in_pixels(a.source) ? value * std::exp2(zoom_of(drift)) : value;
    if (a.source == LayerSource::kCount) later += std::abs(drift.count_cycles);
    most = std::max(most, moved(value, later));
  }
  return most + std::abs(b.offset - a.offset);
}

// For a mask, or a part of a colour.
double level_change(const Expression& formula, const Drift& drift) {
  return mean_change(formula, drift, [](double value, double later) {
    return std::abs(std::clamp(later, 0.0, 1.0) - std::clamp(value, 0.0, 1.0)) / kHiddenLevel;
  });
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

// A formula that reads the time or the music is another in each frame.
bool differ_only_in_numbers(const Layer& a, const Layer& b) {
  const auto texture_of = [](const Layer& layer) { return layer.texture ? layer.texture->digest() : Digest(); };
  return texture_of(a) == texture_of(b) && a.along.source == b.along.source && a.blend == b.blend &&
         a.along.transfer == b.along.transfer && a.across.has_value() == b.across.has_value() &&
         a.light.has_value() == b.light.has_value() &&
         std::ranges::equal(a.formulas(), b.formulas(), [](auto* x, auto* y) { return *x == *y; });
}

double layer_change(const Layer& a, const Layer& b, const Drift& drift) {
  if (!differ_only_in_numbers(a, b) || (drift.camera_moves && a.reads_screen())) return HUGE_VAL;
  double most = std::abs(b.opacity - a.opacity) / kHiddenWeight;
  if (a.mask) most = std::max(most, level_change(*a.mask, drift));
  for (const SharedExpression& part : a.colour) most = std::max(most, level_change(*part, drift));
  if (a.light && b.light) most = std::max(most, light_change(*a.light, *b.light, false, drift));
  if (!a.texture) return most;
  double cycles = cycles_moved(a.along, b.along, drift) + (a.follows_palette ? std::abs(drift.palette_offset) : 0);
  if (a.across && b.across) cycles += cycles_moved(*a.across, *b.across, drift);
  const double hidden = kHiddenCycles * a.texture->finest_period() * (a.texture->repeats() ? 1 : kRampTolerance);
  return std::max(most, cycles / hidden);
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

double weight_change(const Srgb& a, const Srgb& b) {
  return std::max({std::abs(b.r - a.r), std::abs(b.g - a.g), std::abs(b.b - a.b)}) / kHiddenWeight;
}

}  // namespace

double change(const Look& a, const Look& b, const Drift& drift) {
  return std::max(
      {layers_change(a, b, drift), weight_change(a.inside, b.inside),
       light_change(a.lighting, b.lighting, a.any_layer(&Layer::is_lit) || b.any_layer(&Layer::is_lit), drift)});
}

}  // namespace plunge
