// One iteration of each kind of formula. Included once for each Highway target.
//
// A point has the orbit Z + d, where Z is the reference's (perturbation; K. I. Martin, "Superfractalthing
// Maths", 2013). A step gives the next d from terms that are all as small as d, so 53 bits keep what tells neighbouring
// points apart at any depth. It also carries the derivatives of z = Z + d along, and adds that of c to them.
//
// A step is made from a Setting and the phase to begin at. Each call takes a few vectors of points one step on. Where
// kPlain is set, Z is zero, so that d is z itself and dc is c.
#if defined(PLUNGE_SAMPLER_STEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_SAMPLER_STEPS_INL_H
#undef PLUNGE_SAMPLER_STEPS_INL_H
#else
#define PLUNGE_SAMPLER_STEPS_INL_H
#endif

#include <numbers>

#include <hwy/contrib/math/math-inl.h>

#include "core/base/unroll.h"
#include "iterate/sampler/kernels.h"
#include "iterate/sampler/numbers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// One vector of points in flight: d, and its derivatives along the batch's x and y.
template <class Real, int kTangents>
struct PointState {
  using C = Complex<Real>;
  static constexpr size_t kFields = PointArray::fields_for(Real::kIsFloatExp, kTangents);
  C values[1 + kTangents];

  HWY_INLINE void read(const double* fields) {
    PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) values[i] = C::read(fields, i, kTangents);
  }
  HWY_INLINE void write(double* fields) const {
    PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) values[i].write(fields, i, kTangents);
  }
  HWY_INLINE void take_where(Mask mask, const PointState& other) {
    PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) values[i] = choose(mask, other.values[i], values[i]);
  }
  // Ends a step.
  HWY_INLINE void add_c(const C& dc, const C& dc_step) {
    PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) values[i] = (values[i] + (i == 0   ? dc
                                                                                 : i == 1 ? dc_step
                                                                                          : dc_step.turned()))
                                                                       .normalised();
  }
};

// z^2 + c: d' = (2Z + d) d + dc. Where Z is zero that takes four operations instead of six.
template <bool kIsPlain>
struct QuadraticStep {
  static constexpr bool kCheap = true, kPlain = kIsPlain;

  HWY_INLINE QuadraticStep(const KernelSetup& /*setup*/, size_t /*phase*/) {}

  template <class Real, int kTangents, size_t kVectors>
  HWY_INLINE void operator()(const Complex<Real>& reference, PointState<Real, kTangents> (&state)[kVectors],
                             const Complex<Real> (&dc)[kVectors], const Complex<Real>& dc_step) const {
    static_assert(kTangents <= 1);
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      Complex<Real>& d = state[v].values[0];
      if constexpr (kTangents == 1) {
        const Complex<Real> z = kPlain ? d : reference + d;
        state[v].values[1] = mul_add(z + z, state[v].values[1], dc_step).normalised();
      }
      if constexpr (kPlain) {
        d = {mul_add(d.re, d.re, neg_mul_add(d.im, d.im, dc[v].re)), mul_add(d.re + d.re, d.im, dc[v].im)};
      } else {
        d = mul_add(reference + reference + d, d, dc[v]).normalised();
      }
    }
  }
};
using Quadratic = QuadraticStep<false>;
using PlainQuadratic = QuadraticStep<true>;

// Folds one part of z = Z + d to its absolute value, and reflects the derivatives with it. The reference's part X has
// been folded already, by `sign`. The offset x becomes |X + x| - |X| without cancellation.
template <bool kPlain, auto kPart, class Real, int kTangents>
HWY_INLINE void fold(const Real& folded_reference, Vec sign, PointState<Real, kTangents>& state) {
  Real& x = state.values[0].*kPart;
  if constexpr (!kPlain) x = reflect(x, sign);
  const Vec crossed = (kPlain ? x : folded_reference + x).sign();
  PLUNGE_UNROLL for (int i = 1; i <= kTangents; ++i) state.values[i].*kPart =
      reflect(state.values[i].*kPart, kPlain ? crossed : hn::Xor(crossed, sign));
  if constexpr (kPlain) {
    x = reflect(x, crossed);
  } else if constexpr (Real::kIsFloatExp) {
    x = choose(hn::Lt(crossed, splat(0)), -(folded_reference + folded_reference + x), x);
  } else {
    x.value = hn::Max(x.value, hn::Sub(hn::Mul(folded_reference.value, splat(-2)), x.value));
  }
}

// The lines of any formula of whole power. Each opcode is decoded, and applied to Z, once for all the vectors.
template <bool kIsPlain>
class Opcodes {
 public:
  static constexpr bool kCheap = false, kPlain = kIsPlain;

  HWY_INLINE Opcodes(const KernelSetup& setup, size_t phase) : lines_(*setup.lines), phase_(phase) {}

  template <class Real, int kTangents, size_t kVectors>
  HWY_INLINE void operator()(Complex<Real> reference, PointState<Real, kTangents> (&state)[kVectors],
                             const Complex<Real> (&dc)[kVectors], const Complex<Real>& dc_step) {
    using C = Complex<Real>;
    using State = PointState<Real, kTangents>;
    // In memory, as most lines have no use for it and registers are few. The last one holds Z.
    HWY_ALIGN thread_local double stored[kVectors + 1][State::kFields * PointArray::kBlock];
    for (const Opcode& opcode : lines_[phase_].opcodes()) {
      switch (opcode.kind) {
        case Opcode::kStore:
          PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) state[v].write(stored[v]);
          reference.write(stored[kVectors], 0, kTangents);
          break;
        case Opcode::kSqr:
          PLUNGE_UNROLL for (State& each : state) square(reference, each);
          if constexpr (!kPlain) reference = reference * reference;
          break;
        case Opcode::kMul: {
          const C factor = C::read(stored[kVectors], 0, kTangents);
          PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) multiply(reference, state[v], factor, stored[v]);
          if constexpr (!kPlain) reference = reference * factor;
          break;
        }
        case Opcode::kAbsX:
          fold_all<&C::re>(reference, state);
          break;
        case Opcode::kAbsY:
          fold_all<&C::im>(reference, state);
          break;
        case Opcode::kNegX:
          map_all(reference, state, [](const C& z) HWY_ATTR { return C{-z.re, z.im}; });
          break;
        case Opcode::kNegY:
          map_all(reference, state, [](const C& z) HWY_ATTR { return C{z.re, -z.im}; });
          break;
        case Opcode::kRot:
          map_all(reference, state,
                  [turn = C::of(std::complex<double>(opcode.turn))](const C& z) HWY_ATTR { return z * turn; });
          break;
      }
    }
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) state[v].add_c(dc[v], dc_step);
    phase_ = lines_.phase_after(phase_);
  }

 private:
  template <class Real, int kTangents>
  static HWY_INLINE void square(const Complex<Real>& reference, PointState<Real, kTangents>& state) {
    Complex<Real>& d = state.values[0];
    const Complex<Real> z = kPlain ? d : reference + d;
    PLUNGE_UNROLL for (int i = 1; i <= kTangents; ++i) state.values[i] = (z + z) * state.values[i];
    d = kPlain ? product(d, d) : (reference + reference + d) * d;
  }

  // With S + s the stored value, (Z + d)(S + s) - ZS = d (S + s) + Zs.
  template <class Real, int kTangents>
  static HWY_INLINE void multiply(const Complex<Real>& reference, PointState<Real, kTangents>& state,
                                  const Complex<Real>& stored_reference, const double* stored_fields) {
    PointState<Real, kTangents> stored;
    stored.read(stored_fields);
    Complex<Real>& d = state.values[0];
    const Complex<Real>& s = stored.values[0];
    const Complex<Real> z = kPlain ? d : reference + d, factor = kPlain ? s : stored_reference + s;
    PLUNGE_UNROLL for (int i = 1; i <= kTangents; ++i) state.values[i] =
        mul_add(state.values[i], factor, z * stored.values[i]);
    d = kPlain ? product(d, s) : mul_add(d, factor, reference * s);
  }

  // Rounds as mul_add does, and so as release 1.0.0 did.
  template <class C>
  static HWY_INLINE C product(const C& a, const C& b) {
    return {mul_add(a.re, b.re, -a.im * b.im), mul_add(a.re, b.im, a.im * b.re)};
  }

  template <auto kPart, class C, class State, size_t kVectors>
  static HWY_INLINE void fold_all(C& reference, State (&state)[kVectors]) {
    const Vec sign = (reference.*kPart).sign();
    if constexpr (!kPlain) reference.*kPart = reflect(reference.*kPart, sign);
    PLUNGE_UNROLL for (State& each : state) fold<kPlain, kPart>(reference.*kPart, sign, each);
  }

  // A linear map does the same to Z, d and the derivatives.
  template <class C, class State, size_t kVectors, class Map>
  static HWY_INLINE void map_all(C& reference, State (&state)[kVectors], const Map& map) {
    if constexpr (!kPlain) reference = map(reference);
    PLUNGE_UNROLL for (State& each : state) { PLUNGE_UNROLL for (C& value : each.values) value = map(value); }
  }

  const FormulaLines& lines_;
  size_t phase_;
};
using PlainOpcodes = Opcodes<true>;

// A named type under the principal branch of any real power, in plain doubles.
class RealPower {
 public:
  static constexpr bool kCheap = false, kPlain = true;
  using C = Complex<DoubleVector>;

  HWY_INLINE RealPower(const KernelSetup& setup, size_t /*phase*/) : formula_(*setup.formula) {}

  template <int kTangents, size_t kVectors>
  HWY_INLINE void operator()(const C& zero, PointState<DoubleVector, kTangents> (&state)[kVectors],
                             const C (&c)[kVectors], const C& dc_step) const {
    const Family& family = formula_.family;
    for (size_t v = 0; v < kVectors; ++v) {
      auto& each = state[v];
      if (family.abs_re_before) fold<true, &C::re>(zero.re, splat(0), each);
      if (family.abs_im_before) fold<true, &C::im>(zero.im, splat(0), each);
      for (C& value : each.values) value.im = family.conjugate ? -value.im : value.im;
      C& z = each.values[0];
      const DoubleVector factor{hn::Div(splat(formula_.power), hn::Max(z.norm(), splat(0x1p-1000)))};
      const C power_over_z{z.re * factor, -z.im * factor};
      z = raised(formula_.power, z);
      for (int i = 1; i <= kTangents; ++i) each.values[i] = z * power_over_z * each.values[i];
      if (family.abs_re_after) fold<true, &C::re>(zero.re, splat(0), each);
      if (family.abs_im_after) fold<true, &C::im>(zero.im, splat(0), each);
      each.add_c(c[v], dc_step);
    }
  }

 private:
  static HWY_NOINLINE C raised(double power, const C& z) {
    const Vec x = z.re.value, y = z.im.value, norm = z.norm();
    const Vec tiny = splat(0x1p-1000);
    const Vec acute = hn::Atan(kDoubles, hn::Div(hn::Abs(y), hn::Max(hn::Abs(x), tiny)));
    const Vec upper = hn::IfThenElse(hn::Lt(x, splat(0)), hn::Sub(splat(std::numbers::pi), acute), acute);
    const Vec angle = hn::Mul(hn::IfThenElse(hn::Lt(y, splat(0)), hn::Neg(upper), upper), splat(power));
    const Vec log_size = hn::Mul(hn::Log(kDoubles, hn::Max(norm, tiny)), splat(power / 2));
    const Vec size = hn::Exp(kDoubles, hn::Min(hn::Max(log_size, splat(-350)), splat(350)));
    return {{hn::Mul(size, hn::Cos(kDoubles, angle))}, {hn::Mul(size, hn::Sin(kDoubles, angle))}};
  }

  const Formula& formula_;
};

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
