#pragma once

#include <cstdint>
#include <string>

#include <mpfr.h>

#include "core/numeric/floatexp.h"

namespace plunge {

// Owns an MPFR number. An operator's result has the greater precision of its operands, rounded to nearest.
class Big {
 public:
  explicit Big(int64_t bits = 64);  // Zero.
  Big(FloatExp value, int64_t bits);
  Big(const Big& other);
  Big(Big&& other) noexcept;
  Big& operator=(Big other) noexcept;
  ~Big();

  int64_t bits() const { return mpfr_get_prec(value_); }
  FloatExp to_floatexp() const;
  // For inner loops, which work in place.
  mpfr_ptr get() { return value_; }
  mpfr_srcptr get() const { return value_; }

  // An exact text form, for stored records.
  std::string to_hex() const;
  static Big from_hex(const std::string& text, int64_t bits);

  friend Big operator+(const Big& a, const Big& b);
  friend Big operator-(const Big& a, const Big& b);
  friend Big operator*(const Big& a, const Big& b);
  friend Big operator/(const Big& a, const Big& b);
  // a - floor(a).
  friend Big fraction(const Big& a);

 private:
  mpfr_t value_;
};

struct BigComplex {
  Big re{}, im{};

  ComplexExp to_floatexp() const { return {re.to_floatexp(), im.to_floatexp()}; }
};

// The precision that places a number of magnitude up to 2^16 within `resolution` / 2^48.
int64_t bits_for(FloatExp resolution);

}  // namespace plunge
