#pragma once

#include <string>
#include <vector>

#include "iterate/fractal/formula.h"
#include "scene/syntax/record.h"

// Other programs' formulas, put together as the opcodes of a hybrid's lines. Each piece of text ends in a space.
namespace plunge {

// Magnitudes are taken first, and then signs are changed.
struct StatedFolds {
  bool abs_re = false, abs_im = false, negate_re = false, negate_im = false;
};

std::string fold_opcodes(StatedFolds folds);
// For a power from 1 to kLargestDegree. It may replace the stored copy.
std::string power_opcodes(int power);

// `source` is blamed if the opcodes are malformed or past the limits.
FormulaLine read_line(std::string_view opcodes, const Record& source);
// A named type if the lines do what one does, however they spell it, and otherwise a hybrid.
Formula formula_of_opcodes(const std::vector<std::string>& lines, const Record& source);

// Throws "FILE:LINE: KEY asks for a formula that plunge lacks: WHAT".
[[noreturn]] void refuse_formula(const Record& value, std::string_view what);

}  // namespace plunge
