// Statistics of the last steps of orbits. Included once for each Highway target.
//
// The stripe and triangle-inequality averages are those of J. Härkönen, "On Smooth Fractal Coloring Techniques" (2007),
// the second after K. Mitchell. The cross trap is C. Pickover's.
#if defined(PLUNGE_SAMPLER_TAILS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_SAMPLER_TAILS_INL_H
#undef PLUNGE_SAMPLER_TAILS_INL_H
#else
#define PLUNGE_SAMPLER_TAILS_INL_H
#endif

#include "core/base/unroll.h"
#include "iterate/sampler/steps-inl.h"
#include "iterate/sampler/tail.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// Fills in the rows between waypoints by plain iteration. Step is about Z = 0.
template <class Step>
void replay_tails(const KernelSetup& setup, TailBlock& block) {
  using C = Complex<DoubleVector>;
  constexpr size_t kVectors = TailBlock::kPoints / kWidth;
  const C zero = C::of(std::complex<double>());
  const auto at = [](const TailBlock::Row& re, const TailBlock::Row& im, size_t v) {
    return C{{hn::Load(kDoubles, re + v * kWidth)}, {hn::Load(kDoubles, im + v * kWidth)}};
  };
  PointState<DoubleVector, 0> state[kVectors];
  C c[kVectors];
  PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
    state[v].values[0] = at(block.re[block.first_row], block.im[block.first_row], v);
    c[v] = at(block.c_re, block.c_im, v);
  }
  Step step(setup, setup.lines->phase_of(block.last_phase - (TailBlock::kRows - 1 - block.first_row)));
  for (int row = block.first_row + 1; row < TailBlock::kRows - 1; ++row) {
    step(zero, state, c, zero);
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const C known = at(block.re[row], block.im[row], v);
      C& z = state[v].values[0];
      z = choose(hn::Eq(known.re.value, known.re.value), known, z);
      hn::Store(z.re.value, kDoubles, block.re[row] + v * kWidth);
      hn::Store(z.im.value, kDoubles, block.im[row] + v * kWidth);
    }
  }
}

// One vector of the points of a block.
class TailVector {
 public:
  using C = Complex<DoubleVector>;

  TailVector(const TailBlock& block, size_t first, const Results& results)
      : block_(block), first_(first), results_(results) {}

  // The mean of (z / |z|)^k.
  HWY_INLINE void write_stripe() const {
    static_assert(kStripeDensity == 4);
    Vec re = splat(0), im = splat(0);
    for_each_term([&](const C& z, Vec norm, Vec age, Mask counts) {
      const C square = z * z, fourth = square * square;
      const Vec scale = hn::Div(weight(age), hn::Mul(norm, norm));
      re = hn::Add(re, hn::IfThenElseZero(counts, hn::Mul(fourth.re.value, scale)));
      im = hn::Add(im, hn::IfThenElseZero(counts, hn::Mul(fourth.im.value, scale)));
    });
    write(re, Channel::kStripe, 0);
    write(im, Channel::kStripe, 1);
  }

  // The mean of where |z| lies between the bounds ||z - c| - |c|| and |z - c| + |c|.
  HWY_INLINE void write_triangle() const {
    const C minus_c{-DoubleVector{at(block_.c_re)}, -DoubleVector{at(block_.c_im)}};
    const Vec c_size = hn::Sqrt(minus_c.norm());
    Vec sum = splat(0.5);
    for_each_term([&](const C& z, Vec norm, Vec age, Mask counts) {
      const Vec raised = hn::Sqrt((z + minus_c).norm()), half_span = hn::Min(raised, c_size);
      const Vec off_middle = hn::Div(hn::Sub(hn::Sqrt(norm), hn::Max(raised, c_size)), hn::Add(half_span, half_span));
      const Mask has_span = hn::And(counts, hn::Gt(half_span, splat(0x1p-40)));
      sum = hn::Add(sum, hn::IfThenElseZero(has_span, hn::Mul(off_middle, weight(age))));
    });
    write(sum, Channel::kTriangle);
  }

  // The least distance to a trap, plus a penalty that lets steps enter and leave the tail gradually.
  template <class Distance>
  HWY_INLINE void write_trap(Channel channel, const Distance& distance) const {
    // The last values of z are so large that their stalks would be thinner than a sample.
    constexpr double kEntrySteps = 3;
    Vec least = splat(1);
    for_each_term([&](const C& z, Vec norm, Vec age, Mask counts) {
      const Vec late = hn::Mul(age, splat(1.0 / kTailSteps)), late_squared = hn::Mul(late, late);
      const Vec penalty =
          hn::Max(hn::NegMulAdd(age, splat(1 / kEntrySteps), splat(1)), hn::Mul(late_squared, late_squared));
      least = hn::IfThenElse(counts, hn::Min(least, hn::Add(distance(z, norm), penalty)), least);
    });
    write(least, channel);
  }

 private:
  // Rises smoothly over the first kRise steps, and falls to zero at the tail's end. A tail's weights sum to about 1.
  static HWY_INLINE Vec weight(Vec age) {
    constexpr double kRise = 3, kTotal = (kTailSteps - 1.5 * kRise) / 3;
    const Vec rise = hn::Min(hn::Mul(age, splat(1 / kRise)), splat(1));
    const Vec fall = hn::NegMulAdd(age, splat(1.0 / kTailSteps), splat(1)), both = hn::Mul(rise, fall);
    return hn::Mul(hn::Mul(both, both), hn::NegMulAdd(rise, splat(2 / kTotal), splat(3 / kTotal)));
  }

  // A term does not count if it lies before the orbit's start, or if its size would overflow or underflow.
  template <class Term>
  HWY_INLINE void for_each_term(const Term& term) const {
    const Vec last_age = at(block_.last_age), first_term = at(block_.first_term);
    for (int row = std::max(block_.first_row, TailBlock::kLongestGap); row < TailBlock::kRows; ++row) {
      const C z{{at(block_.re[row])}, {at(block_.im[row])}};
      const Vec norm = z.norm();
      const Mask in_range = hn::And(hn::Gt(norm, splat(0x1p-400)), hn::Lt(norm, splat(0x1p400)));
      term(z, norm, hn::Add(last_age, splat(TailBlock::kRows - 1 - row)),
           hn::And(in_range, hn::Le(first_term, splat(row))));
    }
  }

  HWY_INLINE Vec at(const TailBlock::Row& values) const { return hn::Load(kDoubles, values + first_); }
  HWY_INLINE void write(Vec value, Channel channel, int component = 0) const {
    HWY_ALIGN double values[kWidth];
    hn::Store(value, kDoubles, values);
    float* plane = results_.plane(channel, component);
    for (size_t i = 0; i < std::min(kWidth, block_.size - first_); ++i)
      plane[block_.id[first_ + i]] = static_cast<float>(values[i]);
  }

  const TailBlock& block_;
  size_t first_;
  const Results& results_;
};

inline void write_tail_statistics(const TailBlock& block, const Results& results) {
  using C = TailVector::C;
  for (size_t first = 0; first < static_cast<size_t>(block.size); first += kWidth) {
    const TailVector tails(block, first, results);
    if (results.channels.has(Channel::kStripe)) tails.write_stripe();
    if (results.channels.has(Channel::kTriangle)) tails.write_triangle();
    if (results.channels.has(Channel::kCrossTrap)) {
      tails.write_trap(Channel::kCrossTrap,
                       [](const C& z, Vec /*norm*/) { return hn::Min(hn::Abs(z.re.value), hn::Abs(z.im.value)); });
    }
    if (results.channels.has(Channel::kPointTrap))
      tails.write_trap(Channel::kPointTrap, [](const C& /*z*/, Vec norm) { return hn::Sqrt(norm); });
  }
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
