// Vectors of doubles and of floatexp, with one interface, so that each formula is written once.
// Included once for each Highway target.
#if defined(PLUNGE_SAMPLER_NUMBERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_SAMPLER_NUMBERS_INL_H
#undef PLUNGE_SAMPLER_NUMBERS_INL_H
#else
#define PLUNGE_SAMPLER_NUMBERS_INL_H
#endif

#include <hwy/highway.h>

#include "iterate/sampler/point_array.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, PointArray::kBlock>;
using Vec = hn::Vec<Doubles>;
using Mask = hn::Mask<Doubles>;
constexpr Doubles kDoubles;
constexpr size_t kWidth = hn::MaxLanes(Doubles());

HWY_INLINE Vec splat(double value) { return hn::Set(kDoubles, value); }
HWY_INLINE Vec load(const double* fields, size_t field) {
  return hn::Load(kDoubles, fields + field * PointArray::kBlock);
}
HWY_INLINE void store(Vec value, double* fields, size_t field) {
  hn::Store(value, kDoubles, fields + field * PointArray::kBlock);
}
HWY_INLINE unsigned bits_of(Mask mask) {
  uint8_t bits[8] = {};
  hn::StoreMaskBits(kDoubles, mask, bits);
  return bits[0];
}

// Plain doubles.
struct DoubleVector {
  static constexpr bool kIsFloatExp = false;
  Vec value;

  static HWY_INLINE DoubleVector of(double value) { return {splat(value)}; }
  static HWY_INLINE DoubleVector of(FloatExp value) { return {splat(value.to_double())}; }
  // 2^exponent as scaled() takes it, so that a loop need not work it out again.
  static HWY_INLINE Vec scale(int64_t exponent) { return splat(power_of_two(exponent)); }
  static HWY_INLINE DoubleVector scaled(Vec mantissa, Vec scale) { return {hn::Mul(mantissa, scale)}; }
  static HWY_INLINE DoubleVector scaled(Vec mantissa, int64_t exponent) { return scaled(mantissa, scale(exponent)); }
  static HWY_INLINE DoubleVector read(const double* fields, size_t field, size_t /*values*/) {
    return {load(fields, field)};
  }
  HWY_INLINE void write(double* fields, size_t field, size_t /*values*/) const { store(value, fields, field); }
  HWY_INLINE DoubleVector normalised() const { return *this; }
  HWY_INLINE Vec to_double() const { return value; }
  HWY_INLINE Vec sign() const { return value; }
  HWY_INLINE Vec size_key() const { return hn::Abs(value); }
};

HWY_INLINE DoubleVector operator+(DoubleVector a, DoubleVector b) { return {hn::Add(a.value, b.value)}; }
HWY_INLINE DoubleVector operator*(DoubleVector a, DoubleVector b) { return {hn::Mul(a.value, b.value)}; }
HWY_INLINE DoubleVector operator-(DoubleVector a) { return {hn::Neg(a.value)}; }
HWY_INLINE DoubleVector mul_add(DoubleVector a, DoubleVector b, DoubleVector c) {
  return {hn::MulAdd(a.value, b.value, c.value)};
}
HWY_INLINE DoubleVector neg_mul_add(DoubleVector a, DoubleVector b, DoubleVector c) {
  return {hn::NegMulAdd(a.value, b.value, c.value)};
}
HWY_INLINE DoubleVector choose(Mask mask, DoubleVector a, DoubleVector b) {
  return {hn::IfThenElse(mask, a.value, b.value)};
}
// Negates a where `sign` is negative.
HWY_INLINE DoubleVector reflect(DoubleVector a, Vec sign) { return {hn::Xor(a.value, hn::And(sign, splat(-0.0)))}; }

// 2^exponent for whole exponents up to 1023; zero below the normal doubles.
HWY_INLINE Vec powers_of_two(Vec exponent) {
  // Adding 2^52 leaves the biased exponent in the low bits.
  const Vec biased = hn::Add(hn::Max(exponent, splat(-1023)), splat(0x1p52 + 1023));
  return hn::BitCast(kDoubles, hn::ShiftLeft<52>(hn::BitCast(hn::RebindToUnsigned<Doubles>(), biased)));
}

// A mantissa and an exponent in each lane, like FloatExp. Only normalised() brings the mantissa back to [1, 2); the few
// operations of one step cannot take it out of a double's range.
struct FloatExpVector {
  static constexpr bool kIsFloatExp = true;
  Vec mantissa, exponent;

  static HWY_INLINE FloatExpVector of(FloatExp value) {
    return {splat(value.mantissa()), splat(static_cast<double>(value.exponent()))};
  }
  static HWY_INLINE Vec scale(int64_t exponent) { return splat(static_cast<double>(exponent)); }
  static HWY_INLINE FloatExpVector scaled(Vec mantissa, Vec scale) {
    return FloatExpVector{mantissa, scale}.normalised();
  }
  static HWY_INLINE FloatExpVector scaled(Vec mantissa, int64_t exponent) { return scaled(mantissa, scale(exponent)); }
  static HWY_INLINE FloatExpVector read(const double* fields, size_t field, size_t values) {
    return {load(fields, field), load(fields, field + values)};
  }
  HWY_INLINE void write(double* fields, size_t field, size_t values) const {
    store(mantissa, fields, field);
    store(exponent, fields, field + values);
  }
  HWY_INLINE FloatExpVector normalised() const {
    const Vec exponent_bits = splat(HUGE_VAL);
    const auto biased =
        hn::ShiftRight<52>(hn::BitCast(hn::RebindToUnsigned<Doubles>(), hn::And(mantissa, exponent_bits)));
    const Vec shift = hn::Sub(hn::Or(hn::BitCast(kDoubles, biased), splat(0x1p52)), splat(0x1p52 + 1023));
    const Mask zero = hn::Lt(shift, splat(-1022));
    return {hn::IfThenZeroElse(zero, hn::Or(hn::AndNot(exponent_bits, mantissa), splat(1))),
            hn::IfThenElse(zero, splat(static_cast<double>(FloatExp::kZeroExponent)), hn::Add(exponent, shift))};
  }
  HWY_INLINE Vec to_double() const { return hn::Mul(mantissa, powers_of_two(hn::Min(exponent, splat(1023)))); }
  HWY_INLINE Vec sign() const { return mantissa; }
  HWY_INLINE Vec size_key() const { return hn::Add(exponent, hn::Abs(mantissa)); }
};

HWY_INLINE FloatExpVector operator+(FloatExpVector a, FloatExpVector b) {
  const Vec top = hn::Max(a.exponent, b.exponent);
  return {hn::MulAdd(a.mantissa, powers_of_two(hn::Sub(a.exponent, top)),
                     hn::Mul(b.mantissa, powers_of_two(hn::Sub(b.exponent, top)))),
          top};
}
HWY_INLINE FloatExpVector operator*(FloatExpVector a, FloatExpVector b) {
  return {hn::Mul(a.mantissa, b.mantissa), hn::Add(a.exponent, b.exponent)};
}
HWY_INLINE FloatExpVector operator-(FloatExpVector a) { return {hn::Neg(a.mantissa), a.exponent}; }
HWY_INLINE FloatExpVector mul_add(FloatExpVector a, FloatExpVector b, FloatExpVector c) { return a * b + c; }
HWY_INLINE FloatExpVector neg_mul_add(FloatExpVector a, FloatExpVector b, FloatExpVector c) { return -a * b + c; }
HWY_INLINE FloatExpVector choose(Mask mask, FloatExpVector a, FloatExpVector b) {
  return {hn::IfThenElse(mask, a.mantissa, b.mantissa), hn::IfThenElse(mask, a.exponent, b.exponent)};
}
HWY_INLINE FloatExpVector reflect(FloatExpVector a, Vec sign) {
  return {reflect(DoubleVector{a.mantissa}, sign).value, a.exponent};
}

template <class Real>
struct Complex {
  Real re, im;

  static HWY_INLINE Complex of(std::complex<double> z) { return {Real::of(z.real()), Real::of(z.imag())}; }
  static HWY_INLINE Complex of(const ComplexExp& z) { return {Real::of(z.re), Real::of(z.im)}; }
  // Value 0 of a point is d; the others are its tangents.
  static HWY_INLINE Complex read(const double* fields, size_t which, size_t tangents) {
    const size_t field = PointArray::kValues + 2 * which, values = 2 + 2 * tangents;
    return {Real::read(fields, field, values), Real::read(fields, field + 1, values)};
  }
  HWY_INLINE void write(double* fields, size_t which, size_t tangents) const {
    const size_t field = PointArray::kValues + 2 * which, values = 2 + 2 * tangents;
    re.write(fields, field, values);
    im.write(fields, field + 1, values);
  }
  HWY_INLINE Complex normalised() const { return {re.normalised(), im.normalised()}; }
  HWY_INLINE Complex turned() const { return {-im, re}; }
  // By the larger part, which unlike a square cannot underflow.
  HWY_INLINE Vec size_key() const { return hn::Max(re.size_key(), im.size_key()); }
  HWY_INLINE Vec norm() const {
    const Vec x = re.to_double(), y = im.to_double();
    return hn::MulAdd(x, x, hn::Mul(y, y));
  }
};

template <class Real>
HWY_INLINE Complex<Real> operator+(const Complex<Real>& a, const Complex<Real>& b) {
  return {a.re + b.re, a.im + b.im};
}
template <class Real>
HWY_INLINE Complex<Real> operator*(const Complex<Real>& a, const Complex<Real>& b) {
  return {neg_mul_add(a.im, b.im, a.re * b.re), mul_add(a.im, b.re, a.re * b.im)};
}
template <class Real>
HWY_INLINE Complex<Real> mul_add(const Complex<Real>& a, const Complex<Real>& b, const Complex<Real>& c) {
  return {mul_add(a.re, b.re, neg_mul_add(a.im, b.im, c.re)), mul_add(a.re, b.im, mul_add(a.im, b.re, c.im))};
}
template <class Real>
HWY_INLINE Complex<Real> choose(Mask mask, const Complex<Real>& a, const Complex<Real>& b) {
  return {choose(mask, a.re, b.re), choose(mask, a.im, b.im)};
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
