// Functions of floats without branches or calls, for the compiler to vectorise in loops.
// Included once for each Highway target. Nothing is fused, so every target gives the same bits.
#if defined(PLUNGE_EXPRESSION_FLOAT_MATHS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_EXPRESSION_FLOAT_MATHS_INL_H
#undef PLUNGE_EXPRESSION_FLOAT_MATHS_INL_H
#else
#define PLUNGE_EXPRESSION_FLOAT_MATHS_INL_H
#endif

#include <hwy/highway.h>

#include <cstdint>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// Marks a lambda that is called in a vector loop, where a call that is not inlined would leave the loop scalar.
#define PLUNGE_IN_LOOP HWY_ATTR __attribute__((always_inline))

// Each gives `bound` for a NaN.
HWY_INLINE float at_least(float x, float bound) { return x > bound ? x : bound; }
HWY_INLINE float at_most(float x, float bound) { return x < bound ? x : bound; }
HWY_INLINE float within(float x, float low, float high) { return at_most(at_least(x, low), high); }

HWY_INLINE float root_of(float x) { return __builtin_sqrtf(x); }
HWY_INLINE float size_of(float x) { return __builtin_fabsf(x); }
HWY_INLINE float signed_as(float x, float sign) { return __builtin_copysignf(x, sign); }
HWY_INLINE float floor_of(float x) { return __builtin_floorf(x); }
HWY_INLINE float fraction_of(float x) { return x - floor_of(x); }
// The nearest number to 0 that differs from x by a whole number.
HWY_INLINE float wrapped(float x) { return x - floor_of(x + 0.5F); }

// ln((1 + s) / (1 - s)), within 1e-7 of itself for |s| up to 0.18.
HWY_INLINE float log_of_ratio(float s) {
  const float q = s * s;
  return s * (2 + q * (2 / 3.0F + q * (2 / 5.0F + q * (2 / 7.0F + q * (2 / 9.0F)))));
}

// For x above 0.
HWY_INLINE float ln_of(float x) {
  constexpr int32_t kRootOfHalf = 0x3f3504f3;
  const int32_t exponent = (__builtin_bit_cast(int32_t, x) - kRootOfHalf) >> 23;
  const float rest = __builtin_bit_cast(float, __builtin_bit_cast(int32_t, x) - exponent * (1 << 23));
  return static_cast<float>(exponent) * std::numbers::ln2_v<float> + log_of_ratio((rest - 1) / (rest + 1));
}

// ln(1 + x), which keeps its relative precision near 0.
HWY_INLINE float ln1p_of(float x) {
  const float near = log_of_ratio(x / (2 + x)), far = ln_of(at_least(1 + x, 1e-30F));
  return size_of(x) < 0.25F ? near : far;
}

// e^x - 1, within 1e-6 of itself, for x from -80 to 80.
HWY_INLINE float expm1_of(float x) {
  const float whole = floor_of(x * std::numbers::log2e_v<float> + 0.5F), r = x - whole * std::numbers::ln2_v<float>;
  const float rest = r + r * r * (1 / 2.0F + r * (1 / 6.0F + r * (1 / 24.0F + r * (1 / 120.0F + r * (1 / 720.0F)))));
  const float scale = __builtin_bit_cast(float, (static_cast<int32_t>(whole) + 127) << 23);
  return scale * rest + (scale - 1);
}

// The angle of (x, y) in turns, from -1/2 to 1/2 and within 2e-6 (Abramowitz and Stegun, formula 4.4.47).
HWY_INLINE float turns_of(float x, float y) {
  const float a = size_of(x), b = size_of(y), t = at_most(a, b) / at_least(at_least(a, b), 1e-30F), q = t * t;
  const float least = t * (0.9998660F + q * (-0.3302995F + q * (0.1801410F + q * (-0.0851330F + q * 0.0208351F)))) *
                      (std::numbers::inv_pi_v<float> / 2);
  const float in_quadrant = b > a ? 0.25F - least : least;
  return signed_as(x < 0 ? 0.5F - in_quadrant : in_quadrant, y);
}

// The sine of so many turns, within 4e-6.
HWY_INLINE float sine_of(float turns) {
  const float x = (size_of(wrapped(turns + 0.25F)) - 0.25F) * (2 * std::numbers::pi_v<float>), q = x * x;
  return x * (1 + q * (-1 / 6.0F + q * (1 / 120.0F + q * (-1 / 5040.0F + q * (1 / 362880.0F)))));
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
