#include "orbit/big_step.h"

#include <bit>

namespace plunge {

BigStep::BigStep(const Formula& formula, BigComplex c)
    : family_(formula.family),
      power_(static_cast<unsigned>(formula.power)),
      c_(std::move(c)),
      base_(c_),
      scratch_(c_) {}

void BigStep::operator()(BigComplex& z) {
  mpfr_ptr re = z.re.get(), im = z.im.get();
  if (family_.abs_re_before) mpfr_abs(re, re, MPFR_RNDN);
  if (family_.abs_im_before) mpfr_abs(im, im, MPFR_RNDN);
  if (family_.conjugate) mpfr_neg(im, im, MPFR_RNDN);
  if (!std::has_single_bit(power_)) {
    mpfr_set(base_.re.get(), re, MPFR_RNDN);
    mpfr_set(base_.im.get(), im, MPFR_RNDN);
  }
  for (unsigned bit = std::bit_floor(power_) / 2; bit != 0; bit /= 2) {
    square(z);
    if ((power_ & bit) != 0) multiply_by_base(z);
  }
  if (family_.abs_re_after) mpfr_abs(re, re, MPFR_RNDN);
  if (family_.abs_im_after) mpfr_abs(im, im, MPFR_RNDN);
  mpfr_add(re, re, c_.re.get(), MPFR_RNDN);
  mpfr_add(im, im, c_.im.get(), MPFR_RNDN);
}

// Two products: (re + im)(re - im) and 2 re im.
void BigStep::square(BigComplex& z) {
  mpfr_ptr re = z.re.get(), im = z.im.get(), sum = scratch_.re.get(), difference = scratch_.im.get();
  mpfr_add(sum, re, im, MPFR_RNDN);
  mpfr_sub(difference, re, im, MPFR_RNDN);
  mpfr_mul(im, re, im, MPFR_RNDN);
  mpfr_mul_2ui(im, im, 1, MPFR_RNDN);
  mpfr_mul(re, sum, difference, MPFR_RNDN);
}

void BigStep::multiply_by_base(BigComplex& z) {
  mpfr_fmms(scratch_.re.get(), z.re.get(), base_.re.get(), z.im.get(), base_.im.get(), MPFR_RNDN);
  mpfr_fmma(z.im.get(), z.re.get(), base_.im.get(), z.im.get(), base_.re.get(), MPFR_RNDN);
  mpfr_swap(z.re.get(), scratch_.re.get());
}

}  // namespace plunge
