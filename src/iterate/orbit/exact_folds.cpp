#include "iterate/orbit/exact_folds.h"

namespace plunge {
namespace {

// A part that is at least this share of its terms places its fold to 2^-26 of its distance from the reference.
constexpr double kLeastShareLeft = 0x1p-26;

// A value within a line, and what its parts would be if none of their terms cancelled.
struct CancellingValue {
  struct Value {
    double x, y, most_x = std::abs(x), most_y = std::abs(y);

    Value operator*(const Value& b) const {
      return {x * b.x - y * b.y, x * b.y + y * b.x, most_x * b.most_x + most_y * b.most_y,
              most_x * b.most_y + most_y * b.most_x};
    }
  };

  Value w, stored = w;
  bool cancels = false;

  void store() { stored = w; }
  void square() { multiply(w); }
  void multiply_by_stored() { multiply(stored); }
  template <ComplexPart kPart>
  void fold() {
    double& part = kPart == kRe ? w.x : w.y;
    part = std::abs(part);
    cancels |= part < kLeastShareLeft * (kPart == kRe ? w.most_x : w.most_y);
  }
  template <ComplexPart kPart>
  void negate() {
    (kPart == kRe ? w.x : w.y) *= -1;
  }
  void rotate(std::complex<float> turn) { multiply({turn.real(), turn.imag()}); }

  // No error is larger than the rounding of the whole value. Without that limit, the bounds of a high power would run
  // far ahead of it.
  void multiply(const Value& factor) {
    w = w * factor;
    const double size = std::abs(w.x) + std::abs(w.y);
    w.most_x = std::min(w.most_x, size), w.most_y = std::min(w.most_y, size);
  }
};

}  // namespace

bool cancels_before_a_fold(const FormulaLine& line, std::complex<double> z) {
  CancellingValue value{{z.real(), z.imag()}};
  apply_opcodes(line.opcodes(), value);
  return value.cancels;
}

}  // namespace plunge
