#pragma once

#include <cstdint>

#include "iterate/orbit/second_thread.h"

// z <- z^2 + c in fixed point.
//
// A real number is the sum of limb[i] / R^(i + 1), with R = 2^limb_bits. Limbs are signed, and all but the first, which
// also holds the whole part, are within about R / 2 of zero. They leave room in a machine word, so a column of a
// product, the sum of a[i] b[k - i], is added up exactly with no carries between its terms. Of n limbs only the first n
// columns are computed (a short product), which halves the work and errs by a few units of the last limb.
// All of it is whole-number arithmetic, so every processor gives the same bits.
namespace plunge {

// The arrays of one iteration. Each has kLimbPadding more entries at both ends, which are zero in re, im, c_re and
// c_im. Limbs of re and im past the count in use are zero too.
struct LimbArrays {
  int64_t *re, *im;
  const int64_t *c_re, *c_im;
  int64_t *sum, *difference, *twice_re, *re_columns, *im_columns;  // Scratch.
  int limb_bits;
};
inline constexpr int kLimbPadding = 48;

// |z|^2 must be below this, so that a first limb fits its word.
inline constexpr double kLargestLimbNorm = 15;

using LimbKernel = void (*)(const LimbArrays&, int count, SecondThread&);

// A few long limbs, with 128-bit products in straight-line code. The kernel is for that count alone.
inline constexpr int kLongLimbBits = 58, kMostLongLimbs = 9;
LimbKernel long_limb_kernel(int count);

// Many short limbs, a vector of products at a time. A column must stay below 2^63, which bounds their count.
inline constexpr int kShortLimbBits = 28;
constexpr int most_short_limbs(int limb_bits) { return (1 << (64 - 2 * limb_bits)) - 32; }
LimbKernel short_limb_kernel();

}  // namespace plunge
