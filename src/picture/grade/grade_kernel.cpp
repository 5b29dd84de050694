#include "picture/grade/grade_kernel.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/grade/grade_kernel.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

// This one must come after it.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kMostLanes = 16;
using Floats = hn::CappedTag<float, kMostLanes>;
using Vector = hn::Vec<Floats>;
constexpr Floats kFloats;

constexpr float kMiddleGrey = 0.18F;
constexpr float kDarkest = 1e-4F;  // Below what eight bits show. Contrast is a plain gain under it.
constexpr float kKnee = 0.5F;      // Highlights roll off above it.
constexpr float kTiny = 1e-20F;

HWY_INLINE Vector splat(float value) { return hn::Set(kFloats, value); }

struct Colours {
  Vector r, g, b;

  HWY_INLINE Vector brightest() const { return hn::Max(hn::Max(r, g), hn::Max(b, splat(kTiny))); }
  HWY_INLINE Vector dot(const std::array<float, 3>& weights) const {
    return hn::MulAdd(r, splat(weights[0]), hn::MulAdd(g, splat(weights[1]), hn::Mul(b, splat(weights[2]))));
  }
  HWY_INLINE Colours times(Vector factor) const { return {hn::Mul(r, factor), hn::Mul(g, factor), hn::Mul(b, factor)}; }
  HWY_INLINE Colours plus(const Colours& other) const {
    return {hn::Add(r, other.r), hn::Add(g, other.g), hn::Add(b, other.b)};
  }
};

// What filtering has taken below 0 is black, as is what is not a number.
HWY_INLINE Colours load(const Pixel* pixels, Vector& fourth) {
  Vector r, g, b;
  hn::LoadInterleaved4(kFloats, reinterpret_cast<const float*>(pixels), r, g, b, fourth);
  const Vector zero = splat(0);
  return {hn::IfThenElseZero(hn::Gt(r, zero), r), hn::IfThenElseZero(hn::Gt(g, zero), g),
          hn::IfThenElseZero(hn::Gt(b, zero), b)};
}

// A colour that no screen can show moves toward the grey of its luminance, which keeps its hue.
HWY_INLINE Colours mixed(const Colours& in, const ColourMatrix& matrix) {
  const Colours out{in.dot(matrix[0]), in.dot(matrix[1]), in.dot(matrix[2])};
  const Vector grey = hn::Add(in.dot(kLuminance), splat(kTiny));
  const Vector least = hn::Min(hn::Min(out.r, out.g), hn::Min(out.b, splat(0)));
  const Vector kept = hn::Div(grey, hn::Sub(grey, least)), rest = hn::NegMulAdd(grey, kept, grey);
  return out.times(kept).plus({rest, rest, rest});
}

// Reinhard's curve above the knee, bent so that `peak` comes to 1. It straightens as the peak falls to 1, so a grade
// that moves through its defaults does not jump.
HWY_INLINE Vector rolled_off(Vector level, Vector peak) {
  const Vector knee = splat(kKnee), one = splat(1), above = hn::Max(hn::Sub(level, knee), splat(0));
  const Vector bend = hn::Sub(splat(1 / (1 - kKnee)), hn::Div(one, hn::Sub(hn::Max(peak, one), knee)));
  return hn::Add(hn::Min(level, knee), hn::Div(above, hn::MulAdd(above, bend, one)));
}

// `peak` follows what the brightest channel would come to if the colour had been as bright as it can be. All three
// channels then share one factor, so a highlight keeps its hue.
HWY_INLINE void grade_some(const GradeSteps& steps, float white, Vector gain, const Pixel* halo, Pixel* pixels) {
  Vector fourth, unused, peak = splat(white);
  Colours colours = load(pixels, fourth);
  if (steps.power != 0) {
    const Vector level = hn::Mul(hn::Max(colours.brightest(), splat(kDarkest)), splat(1 / kMiddleGrey));
    colours = colours.times(hn::Exp(kFloats, hn::Mul(hn::Log(kFloats, level), splat(steps.power))));
  }
  if (halo != nullptr) {
    const Colours spread = load(halo, unused).times(splat(steps.glow));
    colours = colours.plus(spread);
    peak = hn::Add(peak, spread.brightest());
  }
  if (steps.matrix) {
    const Vector before = colours.brightest();
    colours = mixed(colours, *steps.matrix);
    peak = hn::Mul(peak, hn::Div(colours.brightest(), before));
  }
  const Vector level = colours.brightest();
  colours = colours.times(hn::Div(rolled_off(hn::Mul(level, gain), hn::Mul(peak, gain)), level));
  hn::StoreInterleaved4(colours.r, colours.g, colours.b, fourth, kFloats, reinterpret_cast<float*>(pixels));
}

void grade_pixels(const GradeSteps& steps, float down, const Pixel* halo, Pixel* pixels) {
  const auto lanes = static_cast<int>(hn::Lanes(kFloats));
  const float white = std::pow(1 / kMiddleGrey, steps.power), step = 2 / static_cast<float>(steps.width);
  std::array<Pixel, kMostLanes> last{}, last_halo{};
  for (int x = 0; x < steps.width; x += lanes) {
    const Vector across = hn::MulAdd(hn::Iota(kFloats, static_cast<float>(x)), splat(step), splat(step / 2 - 1));
    const Vector left = hn::NegMulAdd(hn::MulAdd(across, across, splat(down * down)), splat(steps.falloff), splat(1));
    const Vector gain = hn::Mul(hn::Mul(left, left), splat(steps.gain));
    const int count = std::min(lanes, steps.width - x);
    Pixel* some = pixels + x;
    const Pixel* some_halo = halo != nullptr ? halo + x : nullptr;
    if (count < lanes) {
      some = std::copy_n(some, count, last.data()) - count;
      if (halo != nullptr) some_halo = std::copy_n(some_halo, count, last_halo.data()) - count;
    }
    grade_some(steps, white, gain, some_halo, some);
    if (count < lanes) std::copy_n(some, count, pixels + x);
  }
}

}  // namespace
}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(grade_pixels);

void grade_row(const GradeSteps& steps, float down, const Pixel* halo, Pixel* pixels) {
  HWY_DYNAMIC_DISPATCH(grade_pixels)(steps, down, halo, pixels);
}

}  // namespace plunge
#endif
