// The model of a light, for the lighting and for layers alike. Included once for each Highway target.
#if defined(PLUNGE_COLOUR_LIGHT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_COLOUR_LIGHT_INL_H
#undef PLUNGE_COLOUR_LIGHT_INL_H
#else
#define PLUNGE_COLOUR_LIGHT_INL_H
#endif

#include <hwy/highway.h>

#include <numbers>

#include "scene/colour/shader.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A white light turns a colour into colour x gain + shine. `tinted` is the part of the gain that a coloured one
// colours.
template <class Tag>
struct Lit {
  hn::Vec<Tag> gain, shine, tinted;
};

// For samples with this gradient.
template <class Tag>
HWY_INLINE Lit<Tag> lit_by(Tag tag, const GridLight& light, hn::Vec<Tag> gx, hn::Vec<Tag> gy) {
  constexpr float kDiffuse = 0.6F, kPi = std::numbers::pi_v<float>;
  const auto all = [tag](float value) HWY_ATTR { return hn::Set(tag, value); };
  const auto one = all(1), zero = all(0);
  const float strength = light.strength;
  const auto norm = hn::MulAdd(gx, gx, hn::Mul(gy, gy));
  // The part of the surface's unit normal that points to the light.
  const std::complex<float> toward = light.direction * light.steepness;
  const auto length_squared = hn::MulAdd(norm, all(light.steepness * light.steepness), one);
  const auto facing =
      hn::Div(hn::MulAdd(gx, all(toward.real()), hn::Mul(gy, all(toward.imag()))), hn::Sqrt(length_squared));
  const auto shadow = hn::MulAdd(hn::Min(facing, zero), all(light.shadow * strength), one);
  const auto lit = hn::Max(facing, zero), lit_squared = hn::Mul(lit, lit);
  const auto shine = hn::Mul(hn::Mul(lit_squared, lit_squared), all(light.shine * strength));
  const auto gain = hn::Mul(hn::MulAdd(lit, all(kDiffuse * strength), hn::Mul(shadow, shadow)), hn::Sub(one, shine));
  const auto tinted = hn::Mul(hn::Mul(lit, all(strength)), gain);
  if (!light.prefilter) return {gain, shine, tinted};

  // Where the set is nearer than the next sample, the normal points any way within the patch. The lighting there tends
  // to its mean over all directions, which is worked out for a sheer slope and scaled back for a gentler one.
  const float sheer_shine = light.shine * strength * 3 / 16;
  const float sheer_gain = 1 + (kDiffuse - 2 * light.shadow) * strength / kPi +
                           light.shadow * light.shadow * strength * strength / 4 -
                           sheer_shine * (1 + 0.9F * kDiffuse * strength);
  const float sheer_tinted = strength * (1 / kPi + kDiffuse * strength / 4) * (1 - 3 * sheer_shine);
  constexpr float kNearness = 0.008F;  // Fitted against 121 samples a pixel, on three lit views.
  const auto mixed = hn::Sub(one, hn::Div(one, hn::MulAdd(norm, all(kNearness), one)));
  const auto sheer = hn::Sub(one, hn::Div(one, length_squared));
  return {hn::MulAdd(hn::Sub(hn::MulAdd(sheer, all(sheer_gain - 1), one), gain), mixed, gain),
          hn::MulAdd(hn::MulSub(sheer, all(sheer_shine), shine), mixed, shine),
          hn::MulAdd(hn::MulSub(sheer, all(sheer_tinted), tinted), mixed, tinted)};
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
