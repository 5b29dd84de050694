#include "iterate/orbit/fixed_step.h"

#include <algorithm>
#include <array>
#include <cassert>

namespace plunge {
namespace {

// Shorter limbs would allow more of them, but from about here GMP's fast multiplication wins.
constexpr int kShortestLimbBits = kShortLimbBits - 1;

int limb_bits_for(int64_t bits) {
  if (bits <= int64_t{kLongLimbBits} * kMostLongLimbs) return kLongLimbBits;
  return bits <= int64_t{kShortLimbBits} * most_short_limbs(kShortLimbBits) ? kShortLimbBits : kShortestLimbBits;
}

int limb_count(int64_t bits, int limb_bits) { return static_cast<int>((bits + limb_bits - 1) / limb_bits); }

// Up to the last limb that is not zero, and at least one.
int count_in_use(const int64_t* re, const int64_t* im, int count) {
  while (count > 1 && re[count - 1] == 0 && im[count - 1] == 0) --count;
  return count;
}

// Whether a + factor b is negative, for a factor from -1 to 1. The later limbs of such a sum make up less than two
// units of an earlier one.
bool sum_is_negative(const int64_t* a, int factor, const int64_t* b, int count, int limb_bits) {
  int64_t leading = 0;
  for (int i = 0; i < count && std::abs(leading) < 2; ++i)
    leading = leading * (int64_t{1} << limb_bits) + a[i] + factor * b[i];
  return leading < 0;
}

// Follows only the signs of z through a line that is one square and some reflections.
struct SquareSigns {
  const LimbArrays& limbs;
  int count;
  bool folds_late;
  // For each part: whether it is negative by now, and whether the line so far has negated it.
  std::array<bool, 2> negative{is_negative(limbs.re, 0), is_negative(limbs.im, 0)}, negated{};

  bool is_negative(const int64_t* part, int times_im) const {
    return sum_is_negative(part, times_im, limbs.im, count, limbs.limb_bits);
  }
  void square() {
    negated = {false, negated[kRe] != negated[kIm]};
    if (folds_late) negative = {is_negative(limbs.re, 1) != is_negative(limbs.re, -1), negative[kRe] != negative[kIm]};
  }
  template <ComplexPart kPart>
  void fold() {
    if (negative[kPart]) negate<kPart>();
  }
  template <ComplexPart kPart>
  void negate() {
    negative[kPart] = !negative[kPart], negated[kPart] = !negated[kPart];
  }
  // Such a line has none of these.
  static void store() { assert(false); }
  static void multiply_by_stored() { assert(false); }
  static void rotate(std::complex<float> /*turn*/) { assert(false); }
};

}  // namespace

bool FixedStep::suits(const Formula& formula, const BigComplex& c, int64_t bits) {
  return std::ranges::all_of(formula.lines(), &FormulaLine::is_reflected_square) && abs(c.to_floatexp()) < 4 &&
         bits <= int64_t{kShortestLimbBits} * most_short_limbs(kShortestLimbBits);
}

FixedStep::FixedStep(const Formula& formula, const BigComplex& c, const BigComplex& z, int64_t bits, int64_t index)
    : lines_(formula.lines()),
      phase_(lines_.phase_of(index)),
      reflects_(!formula.holomorphic()),
      per_radix_(power_of_two(-limb_bits_for(bits))),
      most_limbs_(limb_count(bits, limb_bits_for(bits))),
      count_(most_limbs_),
      exact_count_(most_limbs_) {
  assert(suits(formula, c, bits) && std::norm(z.to_floatexp().over(1)) < kLargestLimbNorm);
  constexpr size_t kArrays = 9;
  const size_t stride = most_limbs_ + 2 * kLimbPadding;
  words_.resize(kArrays * stride);
  const auto array = [&](size_t which) { return &words_[which * stride + kLimbPadding]; };
  limbs_ = {.re = array(0),
            .im = array(1),
            .c_re = array(2),
            .c_im = array(3),
            .sum = array(4),
            .difference = array(5),
            .twice_re = array(6),
            .re_columns = array(7),
            .im_columns = array(8),
            .limb_bits = limb_bits_for(bits)};
  set_limbs(z.re, limbs_.re), set_limbs(z.im, limbs_.im);
  set_limbs(c.re, array(2)), set_limbs(c.im, array(3));
  set_precision(bits);
  if (limbs_.limb_bits == kLongLimbBits) return;  // Each of those kernels takes one count only.
  c_count_ = count_in_use(limbs_.c_re, limbs_.c_im, count_);
  exact_count_ = std::max(c_count_, count_in_use(limbs_.re, limbs_.im, count_));
}

// A square has twice the limbs at most, so the later ones need not be computed.
void FixedStep::step_exactly(SecondThread& thread) {
  kernel_(limbs_, 2 * exact_count_, thread);
  exact_count_ = std::max(c_count_, count_in_use(limbs_.re, limbs_.im, 2 * exact_count_));
}

void FixedStep::set_precision(int64_t bits) {
  const int count = limb_count(bits, limbs_.limb_bits);
  assert(count <= most_limbs_);
  for (int i = count; i < count_; ++i) limbs_.re[i] = limbs_.im[i] = 0;
  count_ = count;
  held_bits_ = int64_t{count} * limbs_.limb_bits;
  if (limbs_.limb_bits == kLongLimbBits) {
    kernel_ = long_limb_kernel(count);
  } else if (kernel_ == nullptr) {
    kernel_ = short_limb_kernel();
  }
}

// Under power 2 every fold can be made before the step. Negating one part of z negates the imaginary part of its
// square, and swapping the two negates the real part.
void FixedStep::fold() {
  SquareSigns signs{limbs_, count_, lines_[phase_].folds_late()};
  apply_opcodes(lines_[phase_].opcodes(), signs);
  if (signs.negated[kIm]) std::transform(limbs_.im, limbs_.im + count_, limbs_.im, std::negate());
  if (signs.negated[kRe]) std::swap_ranges(limbs_.re, limbs_.re + count_, limbs_.im);
  phase_ = lines_.phase_after(phase_);
}

void FixedStep::set_limbs(const Big& value, int64_t* limbs) const {
  Big rest = value;
  for (int i = 0; i < most_limbs_ && mpfr_zero_p(rest.get()) == 0; ++i) {
    mpfr_mul_2si(rest.get(), rest.get(), limbs_.limb_bits, MPFR_RNDN);
    limbs[i] = mpfr_get_si(rest.get(), MPFR_RNDN);
    mpfr_sub_si(rest.get(), rest.get(), limbs[i], MPFR_RNDN);
  }
}

Big FixedStep::to_big(const int64_t* limbs) const {
  constexpr int64_t kWholeBits = 6;
  Big value(held_bits_ + kWholeBits);
  for (int i = count_; i-- > 0;) {
    mpfr_add_si(value.get(), value.get(), limbs[i], MPFR_RNDN);
    mpfr_div_2si(value.get(), value.get(), limbs_.limb_bits, MPFR_RNDN);
  }
  return value;
}

FloatExp FixedStep::to_floatexp(const int64_t* limbs) const {
  const int64_t* first = std::find_if(limbs, limbs + count_, [](int64_t limb) { return limb != 0; });
  return {leading_value(first), (limbs - first) * limbs_.limb_bits};
}

}  // namespace plunge
