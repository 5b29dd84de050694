#include "iterate/orbit/big_step.h"

namespace plunge {

BigStep::BigStep(const Formula& formula, const BigComplex& c, const BigComplex& z, int64_t bits, int64_t index)
    : lines_(formula.lines()), phase_(lines_.phase_of(index)), full_c_(c), z_(z) {
  set_precision(bits);
}

void BigStep::set_precision(int64_t bits) {
  bits |= 63;  // MPFR has faster code for one bit short of whole limbs, and for operands of equal precision.
  for (BigComplex* value : {&c_, &stored_, &scratch_}) {
    mpfr_set_prec(value->re.get(), bits);
    mpfr_set_prec(value->im.get(), bits);
  }
  mpfr_prec_round(z_.re.get(), bits, MPFR_RNDN);
  mpfr_prec_round(z_.im.get(), bits, MPFR_RNDN);
  mpfr_set(c_.re.get(), full_c_.re.get(), MPFR_RNDN);
  mpfr_set(c_.im.get(), full_c_.im.get(), MPFR_RNDN);
}

struct BigStep::Operations {
  BigStep& step;
  SecondThread& thread;
  std::vector<FloatExp>* folded;
  BigComplex &z = step.z_, &scratch = step.scratch_;

  void store() const {
    mpfr_set(step.stored_.re.get(), z.re.get(), MPFR_RNDN);
    mpfr_set(step.stored_.im.get(), z.im.get(), MPFR_RNDN);
  }
  // Two products: (re + im)(re - im) and 2 re im.
  void square() const {
    mpfr_ptr re = z.re.get(), im = z.im.get(), sum = scratch.re.get(), difference = scratch.im.get();
    mpfr_add(sum, re, im, MPFR_RNDN);
    mpfr_sub(difference, re, im, MPFR_RNDN);
    thread.run_both([=] { mpfr_mul(sum, sum, difference, MPFR_RNDN); }, [=] { mpfr_mul(im, re, im, MPFR_RNDN); });
    mpfr_mul_2ui(im, im, 1, MPFR_RNDN);
    mpfr_swap(re, sum);
  }
  void multiply_by_stored() const { multiply(step.stored_); }
  template <ComplexPart kPart>
  void fold() const {
    Big& part = kPart == kRe ? z.re : z.im;
    if (folded != nullptr) folded->push_back(part.to_floatexp());
    mpfr_abs(part.get(), part.get(), MPFR_RNDN);
  }
  template <ComplexPart kPart>
  void negate() const {
    mpfr_ptr part = (kPart == kRe ? z.re : z.im).get();
    mpfr_neg(part, part, MPFR_RNDN);
  }
  void rotate(std::complex<float> turn) const {
    mpfr_set_flt(step.turn_.re.get(), turn.real(), MPFR_RNDN);
    mpfr_set_flt(step.turn_.im.get(), turn.imag(), MPFR_RNDN);
    multiply(step.turn_);
  }

  void multiply(const BigComplex& factor) const {
    mpfr_srcptr re = z.re.get(), im = z.im.get(), factor_re = factor.re.get(), factor_im = factor.im.get();
    thread.run_both([&] { mpfr_fmms(scratch.re.get(), re, factor_re, im, factor_im, MPFR_RNDN); },
                    [&] { mpfr_fmma(scratch.im.get(), re, factor_im, im, factor_re, MPFR_RNDN); });
    mpfr_swap(z.re.get(), scratch.re.get());
    mpfr_swap(z.im.get(), scratch.im.get());
  }
};

void BigStep::step(int64_t bits, SecondThread& thread, std::vector<FloatExp>* folded) {
  // The slack keeps the precision from changing at every step.
  constexpr int64_t kMostSpareBits = 96;
  if (bits > c_.re.bits() || bits + kMostSpareBits < c_.re.bits()) set_precision(bits);
  const Operations operations{*this, thread, folded};
  apply_opcodes(lines_[phase_].opcodes(), operations);
  mpfr_add(z_.re.get(), z_.re.get(), c_.re.get(), MPFR_RNDN);
  mpfr_add(z_.im.get(), z_.im.get(), c_.im.get(), MPFR_RNDN);
  phase_ = lines_.phase_after(phase_);
}

}  // namespace plunge
