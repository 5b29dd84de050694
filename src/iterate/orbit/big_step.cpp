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

void BigStep::step(int64_t bits, SecondThread& thread) {
  // The slack keeps the precision from changing at every step.
  constexpr int64_t kMostSpareBits = 96;
  if (bits > c_.re.bits() || bits + kMostSpareBits < c_.re.bits()) set_precision(bits);
  for (const Opcode& opcode : lines_[phase_].opcodes()) apply(opcode, thread);
  mpfr_add(z_.re.get(), z_.re.get(), c_.re.get(), MPFR_RNDN);
  mpfr_add(z_.im.get(), z_.im.get(), c_.im.get(), MPFR_RNDN);
  phase_ = lines_.phase_after(phase_);
}

void BigStep::apply(const Opcode& opcode, SecondThread& thread) {
  mpfr_ptr re = z_.re.get(), im = z_.im.get();
  mpfr_ptr part = opcode.kind == Opcode::kAbsX || opcode.kind == Opcode::kNegX ? re : im;
  switch (opcode.kind) {
    case Opcode::kStore:
      mpfr_set(stored_.re.get(), re, MPFR_RNDN);
      mpfr_set(stored_.im.get(), im, MPFR_RNDN);
      break;
    case Opcode::kSqr:
      square(thread);
      break;
    case Opcode::kMul:
      multiply(stored_, thread);
      break;
    case Opcode::kAbsX:
    case Opcode::kAbsY:
      mpfr_abs(part, part, MPFR_RNDN);
      break;
    case Opcode::kNegX:
    case Opcode::kNegY:
      mpfr_neg(part, part, MPFR_RNDN);
      break;
    case Opcode::kRot:
      mpfr_set_flt(turn_.re.get(), opcode.turn.real(), MPFR_RNDN);
      mpfr_set_flt(turn_.im.get(), opcode.turn.imag(), MPFR_RNDN);
      multiply(turn_, thread);
      break;
  }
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

void BigStep::multiply(const BigComplex& factor, SecondThread& thread) {
  mpfr_srcptr re = z_.re.get(), im = z_.im.get(), factor_re = factor.re.get(), factor_im = factor.im.get();
  thread.run_both([&] { mpfr_fmms(scratch_.re.get(), re, factor_re, im, factor_im, MPFR_RNDN); },
                  [&] { mpfr_fmma(scratch_.im.get(), re, factor_im, im, factor_re, MPFR_RNDN); });
  mpfr_swap(z_.re.get(), scratch_.re.get());
  mpfr_swap(z_.im.get(), scratch_.im.get());
}

}  // namespace plunge
