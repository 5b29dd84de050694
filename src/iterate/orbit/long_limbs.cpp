#include <array>
#include <cassert>
#include <utility>

#include "iterate/orbit/limb_kernels.h"

namespace plunge {
namespace {

__extension__ using Column = __int128;

// out <- a b + c, from the last column to the first.
template <int kCount>
[[gnu::always_inline]] inline void multiply_add_long(const std::array<int64_t, kCount>& a,
                                                     const std::array<int64_t, kCount>& b, const int64_t* c,
                                                     int64_t* out) {
  constexpr int64_t kHalf = int64_t{1} << (kLongLimbBits - 1);
  Column column = 0;
#pragma GCC unroll 16
  for (int k = kCount - 1; k >= 0; --k) {
    column += c[k + 1] + kHalf;
#pragma GCC unroll 16
    for (int i = 0; i <= k; ++i) column += Column{a[i]} * b[k - i];
    if (k + 1 < kCount) out[k + 1] = (static_cast<int64_t>(column) & (2 * kHalf - 1)) - kHalf;
    column >>= kLongLimbBits;
  }
  out[0] = static_cast<int64_t>(column) + c[0];
}

template <int kCount>
void square_long(const LimbArrays& z, [[maybe_unused]] int count, SecondThread& /*thread*/) {
  assert(count == kCount && z.limb_bits == kLongLimbBits);
  std::array<int64_t, kCount> sum, difference, twice_re, im;
#pragma GCC unroll 16
  for (int i = 0; i < kCount; ++i) {
    im[i] = z.im[i];
    sum[i] = z.re[i] + im[i];
    difference[i] = z.re[i] - im[i];
    twice_re[i] = 2 * z.re[i];
  }
  multiply_add_long<kCount>(sum, difference, z.c_re, z.re);
  multiply_add_long<kCount>(twice_re, im, z.c_im, z.im);
}

}  // namespace

LimbKernel long_limb_kernel(int count) {
  static constexpr auto kKernels = []<int... kIndex>(std::integer_sequence<int, kIndex...>) {
    return std::array<LimbKernel, kMostLongLimbs>{square_long<kIndex + 1>...};
  }
  (std::make_integer_sequence<int, kMostLongLimbs>());
  assert(count >= 1 && count <= kMostLongLimbs);
  return kKernels[count - 1];
}

}  // namespace plunge
