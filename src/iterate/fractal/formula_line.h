#pragma once

#include <complex>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/digest.h"

namespace plunge {

inline constexpr int kLargestDegree = 64;
inline constexpr size_t kMostLines = 256, kMostOpcodes = 256;

// One operation on z. These are the opcodes of Fraktaler 3, by Claude Heiland-Allen.
struct Opcode {
  enum Kind : uint8_t {
    kStore,  // Keeps a copy of z.
    kSqr,
    kMul,  // By the copy.
    kAbsX,
    kAbsY,
    kNegX,
    kNegY,
    kRot,  // Multiplies by `turn`.
  };

  Kind kind;
  // Only for kRot. Both are single precision, as in Fraktaler 3, since its deep locations depend on those very bits.
  float degrees = 0;
  std::complex<float> turn = 1;

  static Opcode rotation(float degrees);
  bool operator==(const Opcode&) const = default;
};

enum ComplexPart { kRe, kIm };
#include "iterate/fractal/opcodes-inl.h"

// One step of a formula: its opcodes in turn, and then + c. Without c it is homogeneous: scaling z by t > 0 scales the
// result by t^degree.
class FormulaLine {
 public:
  // A kMul with no kStore before it implies one at the start. Throws InputError if it passes the limits.
  explicit FormulaLine(std::vector<Opcode> opcodes);
  // From words such as "absx sqr rot{-1} add". Throws InputError with a cause that follows the name of a key.
  static FormulaLine parse(std::string_view text);

  const std::vector<Opcode>& opcodes() const { return opcodes_; }
  int degree() const { return shape_.degree; }
  std::string text() const;
  bool has_abs() const { return shape_.folds; }
  // Whether it folds after a product, whose parts may have lost their digits to cancellation.
  bool folds_late() const { return shape_.folds_late; }
  bool holomorphic() const { return !shape_.reflects; }
  // Whether it stretches every direction alike. A product of z and a reflected z does not.
  bool conformal() const { return shape_.conformal; }
  // Whether it is one square, with nothing but reflections before and after.
  bool is_reflected_square() const { return shape_.only_squares && degree() == 2; }
  void hash_into(Hasher& hasher) const;
  bool operator==(const FormulaLine&) const = default;

 private:
  struct Shape {
    int degree = 1;
    bool folds = false, folds_late = false, reflects = false, conformal = true, only_squares = true;

    bool operator==(const Shape&) const = default;
  };
  struct ShapeFinder;

  std::vector<Opcode> opcodes_;
  Shape shape_;
};

// Lines that repeat: of k lines, the step from z_n uses line n mod k, which is called its phase. Cheap to copy.
class FormulaLines {
 public:
  FormulaLines() = default;
  // Keeps the shortest list that repeats to the same steps.
  explicit FormulaLines(std::vector<FormulaLine> lines);

  bool empty() const { return lines_.empty(); }
  size_t size() const { return lines_.size(); }
  auto begin() const { return lines_.begin(); }
  auto end() const { return lines_.end(); }
  const FormulaLine& operator[](size_t phase) const { return lines_[phase]; }
  // `n` may be negative.
  size_t phase_of(int64_t n) const {
    const auto count = std::ssize(lines_);
    return count <= 1 ? 0 : static_cast<size_t>((n % count + count) % count);
  }
  size_t phase_after(size_t phase) const { return phase + 1 >= size() ? 0 : phase + 1; }
  const FormulaLine& at(int64_t n) const { return lines_[phase_of(n)]; }
  // The same lines, beginning with this one.
  FormulaLines from(size_t phase) const;

  int largest_degree() const;
  // The geometric mean.
  double mean_degree() const;
  // A step adds log(degree) / log(mean degree) to the smooth count. This is the sum for the first n steps, less n. It
  // is zero if the degrees are equal.
  double count_lead(int64_t n) const { return leads_.empty() ? 0 : leads_[phase_of(n)]; }
  bool has_mixed_degrees() const { return !leads_.empty(); }

  bool operator==(const FormulaLines& other) const;

 private:
  struct Tables {
    std::vector<FormulaLine> lines;
    std::vector<double> leads;
  };

  std::shared_ptr<const Tables> tables_;
  std::span<const FormulaLine> lines_;
  std::span<const double> leads_;
};

}  // namespace plunge
