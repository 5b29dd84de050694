#pragma once

#include "core/numeric/floatexp.h"
#include "iterate/fractal/formula_line.h"

// Within a line, a point's step carries the reference in doubles. A fold that follows a product, as celtic's |x^2 -
// y^2| does, may then be given a part that is all rounding, and so lie in the wrong place. At the rare steps where such
// a part has lost half of its digits, the orbit keeps the exact parts, and no BLA is made.
namespace plunge {

// `z` must not underflow when it is raised to the line's degree.
bool cancels_before_a_fold(const FormulaLine& line, std::complex<double> z);

inline bool needs_exact_folds(const FormulaLine& line, std::complex<double> z) {
  return line.folds_late() && cancels_before_a_fold(line, z);
}
// For a value of any size.
inline bool needs_exact_folds(const FormulaLine& line, const ComplexExp& z) {
  return line.folds_late() &&
         cancels_before_a_fold(line,
                               z.over({1, std::max({z.re.exponent(), z.im.exponent(), FloatExp::kZeroExponent + 1})}));
}

}  // namespace plunge
