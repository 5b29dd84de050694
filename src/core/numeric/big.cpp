#include "core/numeric/big.h"

#include <memory>
#include <stdexcept>

namespace plunge {
namespace {

template <auto Operation>
Big combine(const Big& a, const Big& b) {
  Big result(std::max(a.bits(), b.bits()));
  Operation(result.get(), a.get(), b.get(), MPFR_RNDN);
  return result;
}

}  // namespace

Big::Big(int64_t bits) {
  mpfr_init2(value_, bits);
  mpfr_set_zero(value_, 1);
}

Big::Big(FloatExp value, int64_t bits) : Big(bits) {
  mpfr_set_d(value_, value.mantissa(), MPFR_RNDN);
  mpfr_mul_2si(value_, value_, value.exponent(), MPFR_RNDN);
}

Big::Big(const Big& other) : Big(other.bits()) { mpfr_set(value_, other.value_, MPFR_RNDN); }

Big::Big(Big&& other) noexcept : Big(MPFR_PREC_MIN) { mpfr_swap(value_, other.value_); }

Big& Big::operator=(Big other) noexcept {
  mpfr_swap(value_, other.value_);
  return *this;
}

Big::~Big() { mpfr_clear(value_); }

FloatExp Big::to_floatexp() const {
  long exponent = 0;
  const double mantissa = mpfr_get_d_2exp(&exponent, value_, MPFR_RNDN);
  return {mantissa, exponent};
}

std::string Big::to_hex() const {
  char* text = nullptr;
  if (mpfr_asprintf(&text, "%Ra", value_) < 0) throw std::bad_alloc();
  return std::unique_ptr<char, decltype(&mpfr_free_str)>(text, mpfr_free_str).get();
}

Big Big::from_hex(const std::string& text, int64_t bits) {
  Big result(bits);
  if (mpfr_set_str(result.value_, text.c_str(), 16, MPFR_RNDN) != 0)
    throw std::runtime_error("a stored number is damaged");
  return result;
}

Big operator+(const Big& a, const Big& b) { return combine<mpfr_add>(a, b); }
Big operator-(const Big& a, const Big& b) { return combine<mpfr_sub>(a, b); }
Big operator*(const Big& a, const Big& b) { return combine<mpfr_mul>(a, b); }
Big operator/(const Big& a, const Big& b) { return combine<mpfr_div>(a, b); }

Big fraction(const Big& a) {
  Big whole(a.bits());
  mpfr_floor(whole.get(), a.get());
  return a - whole;
}

int64_t bits_for(FloatExp resolution) { return 64 + std::max<int64_t>(0, -resolution.exponent()); }

}  // namespace plunge
