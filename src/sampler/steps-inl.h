// One iteration of each kind of formula. Included once for each Highway target.
//
// A point has the orbit Z + d, where Z is the reference's (perturbation; K. I. Martin, "Superfractalthing
// Maths", 2013). step() gives the next d from terms that are all as small as d, so 53 bits keep what tells neighbouring
// points apart at any depth. tangent() carries a derivative v through the step at z = Z + d, and adds the derivative of
// c.
#if defined(PLUNGE_SAMPLER_STEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_SAMPLER_STEPS_INL_H
#undef PLUNGE_SAMPLER_STEPS_INL_H
#else
#define PLUNGE_SAMPLER_STEPS_INL_H
#endif

#include <numbers>

#include <hwy/contrib/math/math-inl.h>

#include "sampler/kernels.h"
#include "sampler/numbers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// z^2 + c: d' = (2Z + d) d + dc.
struct Quadratic {
  static constexpr bool kCheap = true, kPlain = false;

  template <class C>
  static HWY_INLINE C step(const Setting& /*setting*/, const C& reference, const C& d, const C& dc) {
    return mul_add(reference + reference + d, d, dc);
  }
  template <class C>
  static HWY_INLINE C tangent(const Setting& /*setting*/, const C& z, const C& v, const C& dc) {
    return mul_add(z + z, v, dc);
  }
};

// The same where Z is zero, in four operations instead of six.
struct PlainQuadratic : Quadratic {
  static constexpr bool kPlain = true;

  template <class C>
  static HWY_INLINE C step(const Setting& /*setting*/, const C& /*reference*/, const C& z, const C& c) {
    return {mul_add(z.re, z.re, neg_mul_add(z.im, z.im, c.re)), mul_add(z.re + z.re, z.im, c.im)};
  }
};

// Replaces X by |X|, and x by |X + x| - |X| without cancellation.
template <class Real>
HWY_INLINE void fold_offset(Real& reference, Real& offset) {
  offset = reflect(offset, reference.sign());
  reference = reflect(reference, reference.sign());
  offset = choose(hn::Lt((reference + offset).sign(), splat(0)), -(reference + reference + offset), offset);
}

// Replaces x by |x|, and reflects its derivative with it.
template <class Real>
HWY_INLINE void fold_tangent(Real& value, Real& tangent) {
  tangent = reflect(tangent, value.sign());
  value = reflect(value, value.sign());
}

// Any family, about a way to raise to the power. Each of Power's functions replaces z by z^p, and its second argument
// by the offset or the tangent that goes with that.
template <class Power>
struct Folded {
  static constexpr bool kCheap = false, kPlain = false;

  template <class C>
  static HWY_INLINE C step(const Setting& setting, C reference, C d, const C& dc) {
    const Family& family = setting.family;
    if (family.abs_re_before) fold_offset(reference.re, d.re);
    if (family.abs_im_before) fold_offset(reference.im, d.im);
    if (family.conjugate) reference.im = -reference.im, d.im = -d.im;
    Power::raise_offset(setting.power, reference, d);
    if (family.abs_re_after) fold_offset(reference.re, d.re);
    if (family.abs_im_after) fold_offset(reference.im, d.im);
    return d + dc;
  }
  template <class C>
  static HWY_INLINE C tangent(const Setting& setting, C z, C v, const C& dc) {
    const Family& family = setting.family;
    if (family.abs_re_before) fold_tangent(z.re, v.re);
    if (family.abs_im_before) fold_tangent(z.im, v.im);
    if (family.conjugate) z.im = -z.im, v.im = -v.im;
    Power::raise_tangent(setting.power, z, v);
    if (family.abs_re_after) fold_tangent(z.re, v.re);
    if (family.abs_im_after) fold_tangent(z.im, v.im);
    return v + dc;
  }
};

struct WholePower {
  // z^(k+1) - Z^(k+1) = (z^k - Z^k) z + Z^k d.
  template <class C>
  static HWY_INLINE void raise_offset(double power, C& reference, C& d) {
    const C base = reference, z = reference + d, first = d;
    for (int k = static_cast<int>(power); k > 1; --k) {
      d = mul_add(d, z, reference * first);
      reference = reference * base;
    }
  }
  template <class C>
  static HWY_INLINE void raise_tangent(double power, C& z, C& v) {
    const C base = z;
    for (int k = static_cast<int>(power); k > 2; --k) z = z * base;
    v = C::of(std::complex<double>(power)) * z * v;
    z = z * base;
  }
};

// The principal branch of any real power, for plain doubles about Z = 0.
struct RealPower {
  using C = Complex<DoubleVector>;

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
  static HWY_INLINE void raise_offset(double power, C& /*reference*/, C& z) { z = raised(power, z); }
  static HWY_INLINE void raise_tangent(double power, C& z, C& v) {
    const DoubleVector factor{hn::Div(splat(power), hn::Max(z.norm(), splat(0x1p-1000)))};
    const C power_over_z{z.re * factor, -z.im * factor};
    z = raised(power, z);
    v = z * power_over_z * v;
  }
};

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
