#include "scene/colour/shader.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scene/colour/shader.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "scene/colour/formulas-inl.h"
#include "scene/colour/light-inl.h"
#include "scene/colour/lookups-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

using Colours = std::array<Pixel, kShadedSamples>;

// Sets each part of each colour in `over` to blend(under, over).
template <class Function>
HWY_INLINE void blend_parts(const Pixel* under, Pixel* over, Function blend) {
  const auto* below = reinterpret_cast<const float*>(under);
  auto* above = reinterpret_cast<float*>(over);
  each<4 * kShadedSamples>([=](int i) PLUNGE_IN_LOOP { above[i] = blend(below[i], above[i]); });
}

// Middle grey, in linear light, leaves the colour as it is. The result is linear in `light`, so the mean of a fine
// pattern has the mean of its effects, as it would not under the usual formula for sRGB values.
HWY_INLINE float overlaid(float colour, float light) {
  constexpr float kGrey = 0.2159F;
  return colour + (light - kGrey) * at_most(colour * (1 / kGrey), (1 - colour) * (1 / (1 - kGrey)));
}

void blend(Blend mode, const Pixel* under, Pixel* over) {
  switch (mode) {
    case Blend::kMultiply:
      return blend_parts(under, over, [](float a, float b) PLUNGE_IN_LOOP { return a * b; });
    case Blend::kScreen:
      return blend_parts(under, over, [](float a, float b) PLUNGE_IN_LOOP { return a + b - a * b; });
    case Blend::kAdd:
      return blend_parts(under, over, [](float a, float b) PLUNGE_IN_LOOP { return at_most(a + b, 1); });
    case Blend::kOverlay:
      return blend_parts(under, over, [](float a, float b) PLUNGE_IN_LOOP { return overlaid(a, b); });
    case Blend::kHardLight:
      return blend_parts(under, over, [](float a, float b) PLUNGE_IN_LOOP { return overlaid(b, a); });
    case Blend::kNormal:
    case Blend::kEmboss:
      return;
  }
}

const LayerProgram::Results& results_of(const ReadyLayer& ready) {
  static constexpr LayerProgram::Results kNone{};
  return ready.program ? ready.program->results : kNone;
}

class Shader {
 public:
  Shader(const Look& look, const SamplePlanes& planes, const ShadingContext& context)
      : planes_(planes), context_(context), coordinates_(planes, context), inside_(to_linear(look.inside)) {
    float *outer = exterior_.holds.data(), *inner = interior_.holds.data();
    const float *counts = planes.counts, *period = planes.period, limit = planes.count_limit;
    each([=](int i) PLUNGE_IN_LOOP { outer[i] = counts[i] < limit ? 1 : 0; });
    if (!exterior_.is_empty()) exterior_.link(), has_exterior_ = true;
    if (period == nullptr) return;
    const auto dwell = static_cast<float>(context.dwell);
    each([=](int i)
             PLUNGE_IN_LOOP { inner[i] = (period[i] > 0 ? 1 - outer[i] : 0) * (period[i] <= dwell ? 1.0F : 0); });
    if (!interior_.is_empty()) interior_.link(), has_interior_ = true;
  }

  void shade(const std::vector<ReadyLayer>& layers, Pixel* colours) {
    std::fill_n(colours, kShadedSamples, inside_);
    for (const ReadyLayer& ready : layers) {
      const Layer& layer = ready.layer;
      const bool inner = layer.is_interior();
      if (!(inner ? has_interior_ : has_exterior_)) continue;
      const Domain& domain = inner ? interior_ : exterior_;
      float* weight = weights_.data();
      const float *holds = domain.holds.data(), opacity = static_cast<float>(layer.opacity);
      each([=](int i) PLUNGE_IN_LOOP { weight[i] = holds[i] * opacity; });
      if (ready.program) formulas_.run(*ready.program, domain, weight);
      if (layer.light) {
        light(*layer.light, inner, colours);
        continue;
      }
      look_up(ready, domain);
      layer.blend == Blend::kEmboss ? emboss(ready, domain, colours) : lay_over(layer, colours);
    }
  }

 private:
  // Sets `own_` to the layer's colours, or its slopes.
  void look_up(const ReadyLayer& ready, const Domain& domain) {
    const Layer& layer = ready.layer;
    const LayerProgram::Results& results = results_of(ready);
    if (results.colour) return formulas_.colours(*results.colour, layer.colour_is_linear, own_.data());
    if (ready.by_spreads) {
      coordinates_.read(LayerSource::kCount, domain, along_);
      along_.base += context_.palette_offset;
      std::copy_n(planes_.phase_variance, kShadedSamples, along_.variance.data());
      return look_up_palette(*ready.table, along_, own_.data());
    }
    const Texture& texture = *layer.texture;
    const auto work_out = [&](const Coordinate& coordinate, const std::optional<size_t>& result, Field& field)
                              HWY_ATTR {
                                if (result)
                                  return formulas_.place(*result, weights_.data(), texture.finest_period(), field);
                                coordinates_.work_out(coordinate, texture.finest_period(), domain, field);
                              };
    work_out(layer.along, results.along, along_);
    if (layer.across) work_out(*layer.across, results.across, across_);
    if (const auto* levels = texture.image()) return look_up_image(*levels, across_, along_, own_.data());
    if (layer.across) {
      float *value = along_.value.data(), *variance = along_.variance.data();
      const float *more = across_.value.data(), *more_variance = across_.variance.data();
      each([=](int i) PLUNGE_IN_LOOP { value[i] += more[i], variance[i] += more_variance[i]; });
      along_.base += across_.base;
    }
    if (const Waves* waves = texture.waves()) return look_up_waves(*waves, along_, own_.data());
    if (layer.follows_palette) along_.base += context_.palette_offset;
    if (!texture.repeats()) place_on_ramp(along_);
    look_up_palette(*ready.table, along_, own_.data());
  }

  void lay_over(const Layer& layer, Pixel* colours) {
    float* weight = weights_.data();
    if (layer.texture && !layer.texture->is_opaque()) {
      for (int i = 0; i < kShadedSamples; ++i) {
        weight[i] *= own_[i].alpha;
        rgba(own_[i]) /= at_least(own_[i].alpha, 1e-6F);
      }
    }
    blend(layer.blend, colours, own_.data());
    for (int i = 0; i < kShadedSamples; ++i) rgba(colours[i]) += (rgba(own_[i]) - rgba(colours[i])) * weight[i];
  }

  void light(const Light& own, bool is_interior, Pixel* colours) {
    GridLight light(own, context_);
    float *gain = along_.value.data(), *shine = along_.variance.data(), *tinted = across_.value.data();
    const float *gx = planes_.gradient[0], *gy = planes_.gradient[1];
    if (is_interior) {
      // The gradient of a dome that has the channel's normal.
      const float *x = planes_.dome[0], *y = planes_.dome[1];
      each([=](int i) PLUNGE_IN_LOOP {
        const float height = root_of(at_least(1 - x[i] * x[i] - y[i] * y[i], 1e-4F));
        gain[i] = x[i] / height, shine[i] = y[i] / height;
      });
      gx = gain, gy = shine, light.steepness = static_cast<float>(own.relief), light.prefilter = false;
    }
    constexpr hn::CappedTag<float, kShadedSide> kTag;
    for (size_t i = 0; i < kShadedSamples; i += hn::Lanes(kTag)) {
      const auto lit = lit_by(kTag, light, hn::LoadU(kTag, gx + i), hn::LoadU(kTag, gy + i));
      hn::StoreU(lit.gain, kTag, gain + i);
      hn::StoreU(lit.shine, kTag, shine + i);
      hn::StoreU(lit.tinted, kTag, tinted + i);
    }
    const Rgba tint = rgba(to_linear(own.colour));
    for (int i = 0; i < kShadedSamples; ++i) {
      if (weights_[i] == 0 || std::isnan(gain[i])) continue;
      const Rgba colour = rgba(colours[i]) * (gain[i] - tinted[i] * (1 - tint)) + shine[i] * tint;
      rgba(colours[i]) += ((colour < 1 ? colour : 1) - rgba(colours[i])) * weights_[i];
    }
  }

  // The cosine between the light and the way in which the layer's source falls. Only that direction counts, and not
  // how fast it falls, so a bevel is lit alike at every size.
  void measure_facing(const ReadyLayer& ready, const Domain& domain, float* facing) {
    using enum LayerSource;
    const Layer& layer = ready.layer;
    const std::optional<size_t>& place = results_of(ready).along;
    const LayerSource source = layer.along.source;
    const float sign = layer.along.cycles < 0 && !place ? -1 : 1;
    const float light_x = sign * context_.light.real(), light_y = sign * context_.light.imag();
    const auto toward_light = [=](float x, float y, float softness) PLUNGE_IN_LOOP {
      return within((x * light_x + y * light_y) / root_of(x * x + y * y + softness + 1e-30F), -1, 1);
    };
    if (layer.is_interior()) {
      // A bulb is a dome, which is level in its middle.
      const float *x = planes_.dome[0], *y = planes_.dome[1];
      return each([=](int i) PLUNGE_IN_LOOP { facing[i] = -(x[i] * light_x + y[i] * light_y); });
    }
    const float *gx = planes_.gradient[0], *gy = planes_.gradient[1];
    const auto norm = [=](int i) PLUNGE_IN_LOOP { return at_most(gx[i] * gx[i] + gy[i] * gy[i], 1e18F); };
    if (!place && (source == kCount || source == kIterations)) {
      // Where the set is within the patch, the patch faces every way.
      const float blur = context_.prefilter ? 1 : 0;
      return each([=](int i) PLUNGE_IN_LOOP { facing[i] = toward_light(gx[i], gy[i], blur * norm(i) * norm(i)); });
    }
    // Other sources have peaks and hollows. These are rounded where the source changes by less than this over the
    // distance to the set.
    constexpr float kGentle = 0.25F;
    place ? formulas_.place(*place, weights_.data(), 1, along_) : coordinates_.read(source, domain, along_);
    const bool wraps = place ? layer.texture->repeats() : is_angle(source);
    float *x = across_.value.data(), *y = across_.variance.data();
    domain.measure_gradient(along_.value.data(), wraps ? 1 : 0, x, y);
    if (!context_.gradient_map.is_identity()) context_.gradient_map.apply({x, y}, kShadedSamples, x, y);
    each([=](int i) PLUNGE_IN_LOOP { facing[i] = -toward_light(x[i], y[i], kGentle * kGentle * norm(i)); });
  }

  // Lights the slopes in `own_` much as `lighting` does its surface, but linearly, so that prefiltered slopes give the
  // mean of the light.
  void emboss(const ReadyLayer& ready, const Domain& domain, Pixel* colours) {
    Floats facings, gains;
    float *facing = facings.data(), *gain = gains.data(), *shine = along_.value.data();
    measure_facing(ready, domain, facing);
    float *rising = across_.value.data(), *falling = across_.variance.data();
    for (int i = 0; i < kShadedSamples; ++i) rising[i] = own_[i].r, falling[i] = own_[i].g;
    const float* weights = weights_.data();
    // A dome's rim is sheer, where a ramp of one cycle is gentle.
    const float strength = ready.layer.is_interior() ? 2 : 1;
    each([=](int i) PLUNGE_IN_LOOP {
      const float turned = size_of(facing[i]), squared = turned * turned, weight = weights[i] * strength;
      const float lit = weight * (facing[i] > 0 ? rising[i] : falling[i]);
      const float dark = weight * (facing[i] > 0 ? falling[i] : rising[i]);
      shine[i] = 0.2F * lit * squared * squared;
      gain[i] = at_least(1 + (0.8F * lit - 1.8F * dark) * turned + 0.6F * dark * squared - shine[i], 0.02F);
    });
    for (int i = 0; i < kShadedSamples; ++i) {
      const Rgba colour = rgba(colours[i]) * gain[i] + shine[i];
      rgba(colours[i]) = colour < 1 ? colour : 1;
    }
  }

  const SamplePlanes& planes_;
  const ShadingContext& context_;
  const Coordinates coordinates_;
  Formulas formulas_{coordinates_};
  const Pixel inside_;
  Domain exterior_, interior_;
  bool has_exterior_ = false, has_interior_ = false;
  Field along_, across_;
  Floats weights_;  // Of the layer in hand.
  Colours own_;
};

}  // namespace

void shade_samples(const LookShader& ready, const SamplePlanes& planes, Pixel* colours) {
  const Look& look = ready.look;
  Shader shader(look, planes, ready.context);
  shader.shade(ready.layers, colours);
  if (look.fade > 0) {
    Colours next;
    shader.shade(ready.next_layers, next.data());
    const auto fade = static_cast<float>(look.fade);
    for (int i = 0; i < kShadedSamples; ++i) rgba(colours[i]) += (rgba(next[i]) - rgba(colours[i])) * fade;
  }
  for (int i = 0; i < kShadedSamples; ++i) colours[i].alpha = 0;
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(shade_samples);

namespace {

// At relief 1 the surface slopes at 45 degrees this many pixels from the set, at 1080p.
constexpr double kReliefDistance = 120;

std::vector<ReadyLayer> ready_layers(const Look& look, bool prefilter) {
  // Spreads leave less grain than differences do. Looks that 1.1.0 could draw do without, and so keep their pixels. So
  // do those that only add formulas as sources, which must equal the layers that they spell out.
  const bool by_spreads = prefilter && std::ranges::any_of(look.layers, [](const Layer& layer) {
                            return layer.light || layer.mask || !layer.colour.empty();
                          });
  std::vector<ReadyLayer> all;
  for (const Layer* layer : shown_layers(look.layers)) {
    if (layer->opacity == 0) continue;
    ReadyLayer& ready = all.emplace_back(ReadyLayer{*layer});
    const Texture* texture = layer->texture.get();
    ready.by_spreads = by_spreads && layer == &look.layers.front();
    if (ready.by_spreads)
      ready.table = layer->texture->colours(BlurredPalette::kCountLead);
    else if (texture != nullptr && texture->image() == nullptr && texture->waves() == nullptr)
      ready.table = layer->blend == Blend::kEmboss ? texture->slopes() : texture->colours();
    if (!layer->formulas().empty()) ready.program = LayerProgram::of(*layer, prefilter);
  }
  return all;
}

}  // namespace

void GradientMap::apply(SamplePlanes::Pair in, size_t count, float* x, float* y) const {
  const GradientMap map = *this;  // A copy, which the stores cannot change.
  for (size_t i = 0; i < count; ++i) {
    const float right = in[0][i], up = in[1][i];
    x[i] = map.xx * right + map.xy * up;
    y[i] = map.yx * right + map.yy * up;
  }
}

GridLight::GridLight(const Light& light, const ShadingContext& context)
    : strength(static_cast<float>(light.slope)),
      shine(static_cast<float>(light.shine)),
      shadow(static_cast<float>(light.shadow)),
      steepness(static_cast<float>(light.relief * kReliefDistance * context.samples_per_pixel)),
      distance_scale(static_cast<float>(light.distance * context.samples_per_pixel)),
      prefilter(context.prefilter) {
  const double angle = (context.flip ? -light.angle : light.angle) * std::numbers::pi / 180;
  const GridPoint toward = context.rotation({std::cos(angle), -std::sin(angle)});
  direction = {static_cast<float>(toward.x), static_cast<float>(-toward.y)};  // A gradient's y is upward.
}

LookShader::LookShader(const Look& look, ShadingContext context)
    : look(look),
      context(std::move(context)),
      layers(ready_layers(look, this->context.prefilter)),
      next_layers(look.next ? ready_layers(*look.next, this->context.prefilter) : std::vector<ReadyLayer>()) {}

bool LookShader::reads_spreads() const {
  return std::ranges::any_of(layers, &ReadyLayer::by_spreads) ||
         std::ranges::any_of(next_layers, &ReadyLayer::by_spreads);
}

void LookShader::shade(const SamplePlanes& planes, std::span<Pixel, kShadedSamples> colours) const {
  HWY_DYNAMIC_DISPATCH(shade_samples)(*this, planes, colours.data());
}

}  // namespace plunge
#endif
