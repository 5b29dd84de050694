#include <cassert>

#include "iterate/orbit/limb_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "iterate/orbit/short_limbs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Words = hn::CappedTag<int64_t, 8>;
using WordVector = hn::Vec<Words>;
constexpr Words kWords;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(Words()));
// Columns are added up four vectors at a time, so that each load serves four products.
constexpr int kBlock = 4 * kLanes;
static_assert(kBlock + kLanes <= kLimbPadding);

HWY_INLINE WordVector load_words(const int64_t* from) { return hn::LoadU(kWords, from); }

// Only the low halves of the words are multiplied.
HWY_INLINE void add_product(WordVector& sum, WordVector a, WordVector b) {
  const hn::CappedTag<int32_t, 2 * kLanes> halves;
  sum = hn::Add(sum, hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, b)));
}

// Sets columns[k] to `bias` + c[k + 1] + the sum of a[i] b[k - i], for a block of k from `first`.
HWY_INLINE void add_up_block(const int64_t* a, const int64_t* b, const int64_t* c, int first, WordVector bias,
                             int64_t* columns) {
  const auto start = [&](int vector) HWY_ATTR { return hn::Add(bias, load_words(c + first + 1 + vector * kLanes)); };
  WordVector sum0 = start(0), sum1 = start(1), sum2 = start(2), sum3 = start(3);
  // Limbs of a that are a vector apart meet the same vectors of b, each one sum further on.
  for (int lane = 0; lane < kLanes; ++lane) {
    const int64_t *row = a + first + lane, *window = b - lane;
    const auto limb = [&](int vectors) HWY_ATTR { return hn::Set(kWords, row[vectors * kLanes]); };
    WordVector b0 = load_words(window), b1 = load_words(window + kLanes), b2 = load_words(window + 2 * kLanes), b3;
    add_product(sum3, limb(3), b0), add_product(sum3, limb(2), b1), add_product(sum3, limb(1), b2);
    add_product(sum2, limb(2), b0), add_product(sum2, limb(1), b1);
    add_product(sum1, limb(1), b0);
    const auto add_row = [&](WordVector for0, WordVector for1, WordVector for2, WordVector& for3) HWY_ATTR {
      if (row < a) return false;
      const WordVector factor = limb(0);
      for3 = load_words(window + 3 * kLanes);
      add_product(sum0, factor, for0), add_product(sum1, factor, for1);
      add_product(sum2, factor, for2), add_product(sum3, factor, for3);
      row -= kLanes, window += kLanes;
      return true;
    };
    while (add_row(b0, b1, b2, b3) && add_row(b1, b2, b3, b0) && add_row(b2, b3, b0, b1) && add_row(b3, b0, b1, b2)) {
    }
  }
  hn::StoreU(sum0, kWords, columns + first);
  hn::StoreU(sum1, kWords, columns + first + kLanes);
  hn::StoreU(sum2, kWords, columns + first + 2 * kLanes);
  hn::StoreU(sum3, kWords, columns + first + 3 * kLanes);
}

// out <- a b + c. Blocks are counted from the last column, so that the one that is not full is the cheapest.
void multiply_add(const int64_t* a, const int64_t* b, const int64_t* c, int count, int limb_bits, int64_t* columns,
                  int64_t* out) {
  // The bias rounds each carry to nearest, and makes a column unsigned: AVX2 has no signed shift of whole words.
  const int64_t half = int64_t{1} << (limb_bits - 1), bias = INT64_MIN + half;
  columns[count] = bias;
  for (int end = count; end > 0; end -= kBlock) add_up_block(a, b, c, end - kBlock, hn::Set(kWords, bias), columns);
  hn::StoreU(hn::Set(kWords, bias), kWords, columns - 1 - kLanes);
  columns[-2 - kLanes] = bias;
  columns[-1] = static_cast<int64_t>(static_cast<uint64_t>(bias) + static_cast<uint64_t>(c[0]));  // It may wrap.

  // A column is up to three limbs wide. Two rounds of carries, made for all limbs at once, bring each within
  // R / 2 + 2^10 of zero; no carry need run further.
  const hn::RebindToUnsigned<Words> unsigned_words;
  const WordVector mask = hn::Set(kWords, 2 * half - 1);
  const WordVector carried_bias = hn::Set(kWords, half + (int64_t{1} << (63 - 2 * limb_bits)));
  const auto carry = [&](WordVector own, WordVector next) HWY_ATTR {
    return hn::Add(hn::And(own, mask),
                   hn::BitCast(kWords, hn::ShiftRightSame(hn::BitCast(unsigned_words, next), limb_bits)));
  };
  for (int i = count - kLanes; i > -kLanes - 1; i -= kLanes) {
    const WordVector own = load_words(columns + i - 1), next = load_words(columns + i);
    const WordVector after_next = load_words(columns + i + 1);
    hn::StoreU(hn::Sub(carry(carry(own, next), carry(next, after_next)), carried_bias), kWords, out + i);
  }
  out[0] += out[-1] * 2 * half;
  out[-1] = 0;
}

void square_short(const LimbArrays& z, int count, SecondThread& thread) {
  assert(z.limb_bits <= kShortLimbBits && count <= most_short_limbs(z.limb_bits));
  for (int i = count - kLanes; i > -kLanes; i -= kLanes) {
    const WordVector re = load_words(z.re + i), im = load_words(z.im + i);
    hn::StoreU(hn::Add(re, im), kWords, z.sum + i);
    hn::StoreU(hn::Sub(re, im), kWords, z.difference + i);
    hn::StoreU(hn::Add(re, re), kWords, z.twice_re + i);
  }
  thread.run_both([&] { multiply_add(z.sum, z.difference, z.c_re, count, z.limb_bits, z.re_columns, z.re); },
                  [&] { multiply_add(z.twice_re, z.im, z.c_im, count, z.limb_bits, z.im_columns, z.im); });
}

}  // namespace

LimbKernel choose_short_limb_kernel() { return square_short; }

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(choose_short_limb_kernel);

LimbKernel short_limb_kernel() { return HWY_DYNAMIC_DISPATCH(choose_short_limb_kernel)(); }

}  // namespace plunge
#endif
