#include "orbit/big_step.h"

#include <bit>
#include <cassert>

namespace plunge {

BigStep::BigStep(const Formula& formula, const BigComplex& c, const BigComplex& z, int64_t bits)
    : family_(formula.family), power_(static_cast<unsigned>(formula.power)), full_c_(c), z_(z) {
  assert(formula.perturbable());
  set_precision(bits);
}

void BigStep::set_precision(int64_t bits) {
  bits |= 63;  // MPFR has faster code for one bit short of whole limbs, and for operands of equal precision.
  for (BigComplex* value : {&c_, &base_, &scratch_}) {
    mpfr_set_prec(value->re.get(), bits);
    mpfr_set_prec(value->im.get(), bits);
  }
  mpfr_prec_round(z_.re.get(), bits, MPFR_RNDN);
  mpfr_prec_round(z_.im.get(), bits, MPFR_RNDN);
  mpfr_set(c_.re.get(), full_c_.re.get(), MPFR_RNDN);
  mpfr_set(c_.im.get(), full_c_.im.get(), MPFR_RNDN);
}

void BigStep::step(int64_t bits, SecondThread& thread) {
  // The slack keeps the precision from changing at every step.
  constexpr int64_t kMostSpareBits = 96;
  if (bits > c_.re.bits() || bits + kMostSpareBits < c_.re.bits()) set_precision(bits);
  mpfr_ptr re = z_.re.get(), im = z_.im.get();
  if (family_.abs_re_before) mpfr_abs(re, re, MPFR_RNDN);
  if (family_.abs_im_before) mpfr_abs(im, im, MPFR_RNDN);
  if (family_.conjugate) mpfr_neg(im, im, MPFR_RNDN);
  if (!std::has_single_bit(power_)) {
    mpfr_set(base_.re.get(), re, MPFR_RNDN);
    mpfr_set(base_.im.get(), im, MPFR_RNDN);
  }
  for (unsigned bit = std::bit_floor(power_) / 2; bit != 0; bit /= 2) {
    square(thread);
    if ((power_ & bit) != 0) multiply_by_base(thread);
  }
  if (family_.abs_re_after) mpfr_abs(re, re, MPFR_RNDN);
  if (family_.abs_im_after) mpfr_abs(im, im, MPFR_RNDN);
  mpfr_add(re, re, c_.re.get(), MPFR_RNDN);
  mpfr_add(im, im, c_.im.get(), MPFR_RNDN);
}

// Two products: (re + im)(re - im) and 2 re im.
void BigStep::square(SecondThread& thread) {
  mpfr_ptr re = z_.re.get(), im = z_.im.get(), sum = scratch_.re.get(), difference = scratch_.im.get();
  mpfr_add(sum, re, im, MPFR_RNDN);
  mpfr_sub(difference, re, im, MPFR_RNDN);
  thread.run_both([=] { mpfr_mul(sum, sum, difference, MPFR_RNDN); }, [=] { mpfr_mul(im, re, im, MPFR_RNDN); });
  mpfr_mul_2ui(im, im, 1, MPFR_RNDN);
  mpfr_swap(re, sum);
}

void BigStep::multiply_by_base(SecondThread& thread) {
  mpfr_srcptr re = z_.re.get(), im = z_.im.get(), base_re = base_.re.get(), base_im = base_.im.get();
  thread.run_both([&] { mpfr_fmms(scratch_.re.get(), re, base_re, im, base_im, MPFR_RNDN); },
                  [&] { mpfr_fmma(scratch_.im.get(), re, base_im, im, base_re, MPFR_RNDN); });
  mpfr_swap(z_.re.get(), scratch_.re.get());
  mpfr_swap(z_.im.get(), scratch_.im.get());
}

}  // namespace plunge
