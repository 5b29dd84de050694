// Real and complex numbers in either arithmetic. Only additions, multiplications and explicit fused multiply-adds are
// used. OpenCL requires those to be correctly rounded, so that every device gives the same bits.
#pragma OPENCL FP_CONTRACT OFF

// A function's `wide` is a constant wherever speed matters. Once it is inlined there, the compiler sees that narrow
// numbers all have the exponent 0, and leaves out the work on exponents.
#define INLINE static inline __attribute__((always_inline))

typedef struct DeviceNumber Number;
typedef struct DeviceComplex Complex;

#if FLOATS

// A Real is the sum of two floats, the second below the last bit of the first (T. J. Dekker, "A floating-point
// technique for extending the available precision", 1971). A sum errs by under 2^-46 of its larger operand, and a
// product by under 2^-45 of itself.
typedef float Leading;

INLINE Real real_of(float a) { return (Real)(a, 0.0f); }
INLINE Leading leading(Real a) { return a.x; }
INLINE Real renormalised(float high, float low) {
  const float sum = high + low;
  return (Real)(sum, low - (sum - high));
}
INLINE Real real_sum(Real a, Real b) {
  const float sum = a.x + b.x, of_b = sum - a.x;
  return renormalised(sum, ((a.x - (sum - of_b)) + (b.x - of_b)) + (a.y + b.y));
}
INLINE Real real_product(Real a, Real b) {
  const float product = a.x * b.x;
  return renormalised(product, fma(a.x, b.y, fma(a.y, b.x, fma(a.x, b.x, -product))));
}
INLINE Real real_mul_add(Real a, Real b, Real c) { return real_sum(real_product(a, b), c); }

enum { kBias = 127 };
INLINE Leading with_biased_exponent(int biased) { return as_float(biased << 23); }
INLINE int biased_size(Real a) { return (as_int(a.x) & INT_MAX) >> 3; }

#else

typedef double Leading;

INLINE Real real_of(float a) { return a; }
INLINE Leading leading(Real a) { return a; }
INLINE Real real_sum(Real a, Real b) { return a + b; }
INLINE Real real_product(Real a, Real b) { return a * b; }
INLINE Real real_mul_add(Real a, Real b, Real c) { return fma(a, b, c); }

enum { kBias = 1023 };
INLINE Leading with_biased_exponent(int biased) { return as_double((long)biased << 52); }
INLINE int biased_size(Real a) { return (int)(as_ulong(a) >> 32 & INT_MAX); }

#endif

// a x 2^exponent, where a power that is too small for the type is zero.
INLINE Real scaled(Real a, int exponent) { return a * with_biased_exponent(clamp(exponent + kBias, 0, 2 * kBias)); }

INLINE Number number(Real mantissa, int exponent) {
  const Number a = {mantissa, exponent};
  return a;
}

INLINE Number number_in_form(Number a, bool wide) {
  if (!wide) return number(a.exponent == 0 ? a.mantissa : scaled(a.mantissa, a.exponent), 0);
  const int shift = biased_size(a.mantissa) / kOctave - kBias;
  if (shift == -kBias || a.exponent + shift <= kZeroExponent) return number(real_of(0.0f), kZeroExponent);
  return number(scaled(a.mantissa, -shift), min(a.exponent + shift, -kZeroExponent));
}

INLINE long number_size(Number a) { return (long)(a.exponent - kBias) * kOctave + biased_size(a.mantissa); }
INLINE bool is_negative(Number a) { return leading(a.mantissa) < 0; }
INLINE Number minus(Number a) { return number(-a.mantissa, a.exponent); }
INLINE Number times(Number a, Number b) {
  return number(real_product(a.mantissa, b.mantissa), a.exponent + b.exponent);
}

// Gives both the larger of their exponents.
INLINE void align(Number* a, Number* b) {
  if (a->exponent == b->exponent) return;
  const int top = max(a->exponent, b->exponent);
  *a = number(scaled(a->mantissa, a->exponent - top), top);
  *b = number(scaled(b->mantissa, b->exponent - top), top);
}

INLINE Number plus(Number a, Number b) {
  align(&a, &b);
  return number(real_sum(a.mantissa, b.mantissa), a.exponent);
}

// a b + c.
INLINE Number mul_add(Number a, Number b, Number c) {
  a.exponent += b.exponent;
  align(&a, &c);
  return number(real_mul_add(a.mantissa, b.mantissa, c.mantissa), c.exponent);
}

INLINE Complex complex_of(Number re, Number im) {
  const Complex z = {re, im};
  return z;
}

INLINE Complex of_floats(float re, float im) { return complex_of(number(real_of(re), 0), number(real_of(im), 0)); }
INLINE Complex in_form(Complex z, bool wide) {
  return complex_of(number_in_form(z.re, wide), number_in_form(z.im, wide));
}
// That of its larger part.
INLINE long size_of(Complex z) { return max(number_size(z.re), number_size(z.im)); }
INLINE Complex sum(Complex a, Complex b) { return complex_of(plus(a.re, b.re), plus(a.im, b.im)); }
INLINE Complex product(Complex a, Complex b) {
  return complex_of(mul_add(minus(a.im), b.im, times(a.re, b.re)), mul_add(a.im, b.re, times(a.re, b.im)));
}

// Takes a 2x2 matrix by rows.
INLINE Complex mapped(global const Number* map, Complex z) {
  return complex_of(plus(times(map[0], z.re), times(map[1], z.im)), plus(times(map[2], z.re), times(map[3], z.im)));
}
