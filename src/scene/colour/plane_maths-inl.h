// Loops over a square of samples, for the compiler to vectorise. Included once for each Highway target.
#if defined(PLUNGE_COLOUR_PLANE_MATHS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_COLOUR_PLANE_MATHS_INL_H
#undef PLUNGE_COLOUR_PLANE_MATHS_INL_H
#else
#define PLUNGE_COLOUR_PLANE_MATHS_INL_H
#endif

#include <hwy/highway.h>

#include <numbers>

#include "scene/colour/shader.h"
#include "scene/expression/float_maths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

struct alignas(64) Floats : std::array<float, kShadedSamples> {};

// Calls step(i) for each i below the count, several at once.
template <int Count = kShadedSamples, class Step>
HWY_INLINE void each(Step step) {
#pragma omp simd
  for (int i = 0; i < Count; ++i) step(i);
}

// The share of a sine wave that is left by a Gaussian blur of this variance, in cycles squared.
HWY_INLINE float wave_left(float variance) {
  return 1 + expm1_of(-at_most(2 * std::numbers::pi_v<float> * std::numbers::pi_v<float> * variance, 30));
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
