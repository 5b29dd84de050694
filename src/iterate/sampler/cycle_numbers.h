#pragma once

#include "iterate/fractal/formula_line.h"
#include "iterate/fractal/linear_map.h"

// The arithmetic of CycleFinder.
namespace plunge::cycle_search {

using PlainComplex = std::complex<double>;

// The search is written once for both kinds of complex number.
template <class C>
C number(const ComplexExp& z) {
  if constexpr (std::is_same_v<C, ComplexExp>) {
    return z;
  } else {
    return {z.re.to_double(), z.im.to_double()};
  }
}
template <class C>
C number(PlainComplex z) {
  return {z.real(), z.imag()};
}
inline double norm_of(PlainComplex z) { return z.real() * z.real() + z.imag() * z.imag(); }
inline FloatExp norm_of(const ComplexExp& z) { return z.re * z.re + z.im * z.im; }
inline PlainComplex conjugate(PlainComplex z) { return std::conj(z); }
inline ComplexExp conjugate(const ComplexExp& z) { return {z.re, -z.im}; }
inline ComplexExp extended(PlainComplex z) { return {z.real(), z.imag()}; }
inline ComplexExp extended(const ComplexExp& z) { return z; }
template <class C>
C quotient(const C& a, const C& b) {
  return a * conjugate(b) * (1.0 / norm_of(b));
}

// The derivative of a formula with folds: the map z -> a z + b conj(z). That of a holomorphic one is a alone.
template <class C>
struct RealLinear {
  C a{}, b{};

  RealLinear() = default;
  RealLinear(const C& a, const C& b = {}) : a(a), b(b) {}  // NOLINT(google-explicit-constructor): as said above.
  explicit RealLinear(const LinearMap& map) {
    const Matrix& m = map.matrix;
    const FloatExp half(1, map.exponent - 1);
    a = number<C>(ComplexExp{m.xx + m.yy, m.yx - m.xy} * half);
    b = number<C>(ComplexExp{m.xx - m.yy, m.yx + m.xy} * half);
  }

  // As long as its largest eigenvalue, and turned as the map turns, or as it reflects if it does more of that.
  PlainComplex as_multiplier() const {
    const PlainComplex turn = extended(a).over(1), reflection = extended(b).over(1);
    const double determinant = std::norm(turn) - std::norm(reflection), gap = turn.real() * turn.real() - determinant;
    const double size = gap > 0 ? std::abs(turn.real()) + std::sqrt(gap) : std::sqrt(determinant);
    const PlainComplex way = determinant >= 0 ? turn : reflection;
    return size > 0 ? way * (size / std::sqrt(std::norm(way))) : 0;
  }

  friend RealLinear operator+(const RealLinear& f, const RealLinear& g) { return {f.a + g.a, f.b + g.b}; }
  friend RealLinear operator-(const RealLinear& f, const RealLinear& g) { return {f.a - g.a, f.b - g.b}; }
  friend RealLinear operator*(const RealLinear& f, const RealLinear& g) {
    return {f.a * g.a + f.b * conjugate(g.b), f.a * g.b + f.b * conjugate(g.a)};
  }
  friend C operator*(const RealLinear& f, const C& z) { return f.a * z + f.b * conjugate(z); }
};
template <class C>
auto norm_of(const RealLinear<C>& f) {
  return norm_of(f.a) + norm_of(f.b);
}
// The z that `f` takes to w. It is zero if there is none.
template <class C>
C quotient(const C& w, const RealLinear<C>& f) {
  const auto determinant = norm_of(f.a) - norm_of(f.b);
  return determinant == 0 ? C() : (conjugate(f.a) * w - f.b * conjugate(w)) * (1.0 / determinant);
}

// One point Z + d within a line, and its derivative by the value that the line began with.
template <class C>
struct PointInLine {
  struct Value {
    C reference, d;
    RealLinear<C> slope{C{1, 0}};
  };

  Value w, stored = w;

  void store() { stored = w; }
  void square() { multiply(w); }
  void multiply_by_stored() { multiply(stored); }
  template <ComplexPart kPart>
  void fold() {
    const auto is_negative = [](const C& z) { return (kPart == kRe ? extended(z).re : extended(z).im) < 0; };
    const bool point_turns = is_negative(w.reference + w.d), reference_turns = is_negative(w.reference);
    if (point_turns) negate<kPart>();
    if (point_turns == reference_turns) return;
    // They lie on either side of the fold, so d is as large as this part of Z.
    const C folded = reflected<kPart>(w.reference);
    w.d = w.d + (w.reference - folded);
    w.reference = folded;
  }
  template <ComplexPart kPart>
  void negate() {
    w = {reflected<kPart>(w.reference),
         reflected<kPart>(w.d),
         {reflected<kPart>(w.slope.b), reflected<kPart>(w.slope.a)}};
  }
  void rotate(std::complex<float> turn) { multiply({number<C>(PlainComplex(turn)), {}, {}}); }

  template <ComplexPart kPart>
  static C reflected(const C& z) {
    return kPart == kRe ? C() - conjugate(z) : conjugate(z);
  }
  void multiply(const Value& by) {
    const C factor = by.reference + by.d;
    w = {w.reference * by.reference, w.d * factor + w.reference * by.d,
         RealLinear<C>(factor) * w.slope + RealLinear<C>(w.reference + w.d) * by.slope};
  }
};

}  // namespace plunge::cycle_search
