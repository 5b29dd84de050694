// One iteration of each kind of formula. Included once for each Highway target.
//
// A point has the orbit Z + d, where Z is the reference's (perturbation; K. I. Martin, "Superfractalthing
// Maths", 2013). A step gives the next d from terms that are all as small as d, so 53 bits keep what tells neighbouring
// points apart at any depth. It also carries the derivatives of z = Z + d along, and adds that of c to them.
//
// A step is made from a KernelSetup, the phase to begin at, and any exact folds of its first call. Each call takes a
// few vectors of points one step on. Where kPlain is set, Z is zero, so that d is z itself and dc is c.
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

#include "iterate/fractal/opcodes-inl.h"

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

  HWY_INLINE QuadraticStep(const KernelSetup& /*setup*/, size_t /*phase*/, const FloatExp* /*exact_folds*/ = nullptr) {}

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
HWY_INLINE void fold_offset(const Real& folded_reference, Vec sign, PointState<Real, kTangents>& state) {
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

// Some vectors of points and their reference, within a line. Each opcode is decoded, and applied to Z, once for them
// all.
template <bool kPlain, class Real, int kTangents, size_t kVectors>
struct PointsInLine {
  using C = Complex<Real>;
  using State = PointState<Real, kTangents>;

  C reference;
  State (&state)[kVectors];
  const FloatExp* exact_folds;

  HWY_INLINE void store() {
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) state[v].write(stored(v));
    reference.write(stored(kVectors), 0, kTangents);
  }

  HWY_INLINE void square() {
    PLUNGE_UNROLL for (State& each : state) {
      C& d = each.values[0];
      const C z = kPlain ? d : reference + d;
      PLUNGE_UNROLL for (int i = 1; i <= kTangents; ++i) each.values[i] = (z + z) * each.values[i];
      d = kPlain ? product(d, d) : (reference + reference + d) * d;
    }
    if constexpr (!kPlain) reference = reference * reference;
  }

  // With S + s the stored value, (Z + d)(S + s) - ZS = d (S + s) + Zs.
  HWY_INLINE void multiply_by_stored() {
    const C stored_reference = C::read(stored(kVectors), 0, kTangents);
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      State copy;
      copy.read(stored(v));
      C& d = state[v].values[0];
      const C& s = copy.values[0];
      const C z = kPlain ? d : reference + d, factor = kPlain ? s : stored_reference + s;
      PLUNGE_UNROLL for (int i = 1; i <= kTangents; ++i) state[v].values[i] =
          mul_add(state[v].values[i], factor, z * copy.values[i]);
      d = kPlain ? product(d, s) : mul_add(d, factor, reference * s);
    }
    if constexpr (!kPlain) reference = reference * stored_reference;
  }

  template <ComplexPart kPart>
  HWY_INLINE void fold() {
    constexpr auto kMember = kPart == kRe ? &C::re : &C::im;
    Real& part = reference.*kMember;
    if (!kPlain && HWY_UNLIKELY(exact_folds != nullptr)) part = Real::of(*exact_folds++);
    const Vec sign = part.sign();
    if constexpr (!kPlain) part = reflect(part, sign);
    PLUNGE_UNROLL for (State& each : state) fold_offset<kPlain, kMember>(part, sign, each);
  }

  template <ComplexPart kPart>
  HWY_INLINE void negate() {
    map([](const C& z) HWY_ATTR { return kPart == kRe ? C{-z.re, z.im} : C{z.re, -z.im}; });
  }

  HWY_INLINE void rotate(std::complex<float> by) {
    map([turn = C::of(std::complex<double>(by))](const C& z) HWY_ATTR { return z * turn; });
  }

 private:
  // In memory, as most lines have no use for it and registers are few. The last one holds Z.
  static HWY_INLINE double* stored(size_t vector) {
    HWY_ALIGN thread_local double fields[kVectors + 1][State::kFields * PointArray::kBlock];
    return fields[vector];
  }

  // Rounds as mul_add does, and so as release 1.0.0 did.
  static HWY_INLINE C product(const C& a, const C& b) {
    return {mul_add(a.re, b.re, -a.im * b.im), mul_add(a.re, b.im, a.im * b.re)};
  }

  // A linear map does the same to Z, d and the derivatives.
  template <class Map>
  HWY_INLINE void map(const Map& linear) {
    if constexpr (!kPlain) reference = linear(reference);
    PLUNGE_UNROLL for (State& each : state) { PLUNGE_UNROLL for (C& value : each.values) value = linear(value); }
  }
};

// The lines of any formula of whole power.
template <bool kIsPlain>
class Opcodes {
 public:
  static constexpr bool kCheap = false, kPlain = kIsPlain;

  HWY_INLINE Opcodes(const KernelSetup& setup, size_t phase, const FloatExp* exact_folds = nullptr)
      : lines_(*setup.lines), phase_(phase), exact_folds_(exact_folds) {}

  template <class Real, int kTangents, size_t kVectors>
  HWY_INLINE void operator()(const Complex<Real>& reference, PointState<Real, kTangents> (&state)[kVectors],
                             const Complex<Real> (&dc)[kVectors], const Complex<Real>& dc_step) {
    PointsInLine<kPlain, Real, kTangents, kVectors> points{reference, state, exact_folds_};
    HWY_NAMESPACE::apply_opcodes(lines_[phase_].opcodes(), points);
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) state[v].add_c(dc[v], dc_step);
    phase_ = lines_.phase_after(phase_);
    exact_folds_ = nullptr;
  }

 private:
  const FormulaLines& lines_;
  size_t phase_;
  const FloatExp* exact_folds_;
};
using PlainOpcodes = Opcodes<true>;

// A named type under the principal branch of any real power, in plain doubles.
class RealPower {
 public:
  static constexpr bool kCheap = false, kPlain = true;
  using C = Complex<DoubleVector>;

  HWY_INLINE RealPower(const KernelSetup& setup, size_t /*phase*/, const FloatExp* /*exact_folds*/ = nullptr)
      : formula_(*setup.formula) {}

  template <int kTangents, size_t kVectors>
  HWY_INLINE void operator()(const C& zero, PointState<DoubleVector, kTangents> (&state)[kVectors],
                             const C (&c)[kVectors], const C& dc_step) const {
    const Family& family = formula_.family;
    for (size_t v = 0; v < kVectors; ++v) {
      auto& each = state[v];
      if (family.abs_re_before) fold_offset<true, &C::re>(zero.re, splat(0), each);
      if (family.abs_im_before) fold_offset<true, &C::im>(zero.im, splat(0), each);
      for (C& value : each.values) value.im = family.conjugate ? -value.im : value.im;
      C& z = each.values[0];
      const DoubleVector factor{hn::Div(splat(formula_.power), hn::Max(z.norm(), splat(0x1p-1000)))};
      const C power_over_z{z.re * factor, -z.im * factor};
      z = raised(formula_.power, z);
      for (int i = 1; i <= kTangents; ++i) each.values[i] = z * power_over_z * each.values[i];
      if (family.abs_re_after) fold_offset<true, &C::re>(zero.re, splat(0), each);
      if (family.abs_im_after) fold_offset<true, &C::im>(zero.im, splat(0), each);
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
