#pragma once

#include "iterate/orbit/orbit_iterator.h"

namespace plunge {

// An orbit's roundings add up over its period. With these extra bits they stay below those of c.
inline constexpr int64_t kPeriodBits = 24;

// Follows the orbit of zero under z^p + c in high precision, and its derivatives, which need no more than 53 bits.
class CriticalOrbit {
 public:
  enum class Derivatives { kByC, kFirst, kSecond };

  // `c` must outlive this.
  CriticalOrbit(const Formula& formula, const BigComplex& c, Derivatives derivatives)
      : z(c.to_floatexp()),
        power_(formula.power),
        derivatives_(derivatives),
        iterator_(formula, c, c.re.bits() + kPeriodBits, {c}) {}

  void advance() {
    ComplexExp slope = z * power_;
    for (int i = 2; i < power_; ++i) slope = slope * z;
    // The second derivatives are those of z^2 + c, the one formula that they are used for.
    if (derivatives_ == Derivatives::kSecond) {
      by_c_twice = (z * by_c_twice + by_c * by_c) * 2;
      by_c_and_z = (z * by_c_and_z + by_c * by_z) * 2;
    }
    if (derivatives_ != Derivatives::kByC) by_z = slope * by_z;
    by_c = slope * by_c;
    by_c.re = by_c.re + 1;
    iterator_.step();
    z = iterator_.to_floatexp();
    ++steps;
  }
  BigComplex big_z() const { return iterator_.waypoint().z; }
  bool has_escaped() const { return !(std::norm(iterator_.z()) <= kEscapeRadius * kEscapeRadius); }

  int64_t steps = 1;
  ComplexExp z;
  ComplexExp by_c{1, 0}, by_z{1, 0}, by_c_twice{}, by_c_and_z{};  // By c, and by the first value of z.

 private:
  double power_;
  Derivatives derivatives_;
  OrbitIterator iterator_;
};

}  // namespace plunge
