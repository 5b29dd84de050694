#pragma once

#include <optional>

#include "core/base/task.h"
#include "iterate/fractal/formula.h"
#include "iterate/fractal/skew.h"

namespace plunge {

// A point whose orbit returns to zero, and the copy of the set about it.
struct MeasuredNucleus {
  BigComplex c;
  int64_t period;
  ComplexExp size;  // The copy is the whole set times this, about c; except for z^2 + c, in magnitude only.
  bool is_bulb;
  Skew skew{};  // In the plane: that of a view in which the copy is undistorted.
};

// Newton's method from `c`, for z^p + c. Nothing if it strays past `range`, if it does not settle, or if the true
// period is shorter.
std::optional<MeasuredNucleus> locate_complex_nucleus(const Formula& formula, BigComplex c, int64_t period,
                                                      FloatExp range, const Task& task);
// The same in two real dimensions, as folds and hybrids need. The period is a multiple of the formula's number of
// lines, and the range is measured in a view of the given skew.
std::optional<MeasuredNucleus> locate_real_nucleus(const Formula& formula, const BigComplex& start, int64_t period,
                                                   FloatExp range, const Skew& skew, const Task& task);

// A step of Newton's method at most doubles the digits that have been gained within `range`, so early ones need few
// bits.
inline int64_t bits_for_newton_step(FloatExp range, FloatExp last_step) {
  return bits_for(last_step) + 128 + 3 * std::max<int64_t>(0, (range / last_step).exponent());
}
// Deep down, one orbit takes many seconds. Call this at each of its steps.
void report_newton_step(int round, int64_t step, int64_t period, const Task& task);

inline FloatExp norm(const ComplexExp& z) { return z.re * z.re + z.im * z.im; }
inline ComplexExp operator/(const ComplexExp& a, const ComplexExp& b) {
  return a * ComplexExp{b.re, -b.im} * (1 / norm(b));
}

// The sum has at least so many bits.
inline BigComplex moved_by(const BigComplex& c, const ComplexExp& offset, int64_t bits = 53) {
  return {c.re + Big(offset.re, bits), c.im + Big(offset.im, bits)};
}
inline ComplexExp offset_of(const BigComplex& c, const BigComplex& origin) {
  return {(c.re - origin.re).to_floatexp(), (c.im - origin.im).to_floatexp()};
}

}  // namespace plunge
