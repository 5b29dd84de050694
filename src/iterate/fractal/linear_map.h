#pragma once

#include <array>

#include "core/numeric/floatexp.h"

namespace plunge {

// A real 2x2 matrix, by rows. Folds make a step's derivative more than a complex number.
struct Matrix {
  double xx = 0, xy = 0, yx = 0, yy = 0;

  static Matrix identity() { return {1, 0, 0, 1}; }
  static Matrix times(std::complex<double> z) { return {z.real(), -z.imag(), z.imag(), z.real()}; }
  // The most that it stretches a vector: exact for a rotation or a reflection, and at worst 1.42 times too low.
  double norm() const { return std::sqrt((xx * xx + xy * xy + yx * yx + yy * yy) / 2); }

  friend Matrix operator*(const Matrix& a, const Matrix& b) {
    return {a.xx * b.xx + a.xy * b.yx, a.xx * b.xy + a.xy * b.yy, a.yx * b.xx + a.yy * b.yx, a.yx * b.xy + a.yy * b.yy};
  }
  friend Matrix operator*(const Matrix& a, double k) { return {a.xx * k, a.xy * k, a.yx * k, a.yy * k}; }
  friend Matrix operator+(const Matrix& a, const Matrix& b) {
    return {a.xx + b.xx, a.xy + b.xy, a.yx + b.yx, a.yy + b.yy};
  }
};

// matrix x 2^exponent.
struct LinearMap {
  Matrix matrix{};
  int64_t exponent = FloatExp::kZeroExponent;

  static LinearMap of(const Matrix& m, int64_t exponent = 0) {
    const FloatExp largest = std::max({std::abs(m.xx), std::abs(m.xy), std::abs(m.yx), std::abs(m.yy)});
    if (largest.is_zero() || exponent < FloatExp::kZeroExponent / 2) return {};
    return {m * power_of_two(-largest.exponent()), exponent + largest.exponent()};
  }
  FloatExp norm() const { return {matrix.norm(), exponent}; }
  // For a holomorphic formula, whose maps are complex numbers.
  ComplexExp as_complex() const { return {{matrix.xx, exponent}, {matrix.yx, exponent}}; }
  // The least that it stretches a vector.
  FloatExp least_stretch() const {
    const double determinant = std::abs(matrix.xx * matrix.yy - matrix.xy * matrix.yx);
    return determinant > 0 ? FloatExp(determinant / matrix.norm(), exponent) : FloatExp();
  }

  friend LinearMap operator*(const LinearMap& a, const LinearMap& b) {
    return of(a.matrix * b.matrix, a.exponent + b.exponent);
  }
  friend LinearMap operator+(const LinearMap& a, const LinearMap& b) {
    const int64_t top = std::max(a.exponent, b.exponent);
    return of(a.matrix * power_of_two(a.exponent - top) + b.matrix * power_of_two(b.exponent - top), top);
  }
};

}  // namespace plunge
