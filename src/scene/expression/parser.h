#pragma once

#include <string_view>

#include "scene/expression/expression.h"

namespace plunge {

inline constexpr size_t kLongestExpression = 4000;  // In bytes, and in steps once named values are written out.
inline constexpr int kDeepestExpression = 100;      // Of brackets, signs and powers within each other.

// A name that an expression may use, beside `pi` and the functions.
struct ExpressionName {
  std::string name;  // In lower case.
  Varies varies = Varies::kByFrame;
  size_t arity = 0;  // Its arguments must be constant.
  // Why it cannot be used with these arguments or in this scene, as "needs music". Empty if it can.
  std::function<std::string(std::span<const double> arguments)> objection{};
  std::optional<Expression> meaning{};  // What it is short for. Without one, it is an input.
};

// Of two names that are alike, the later holds. Throws InputError, with words that can follow the name of a key:
// "has a mistake at character 5 of 'sin(cuont)': 'cuont' is not known; did you mean 'count'?"
Expression parse_expression(std::string_view text, std::span<const ExpressionName> names);

// One of plunge's own formulas, with up to three others in place of `a`, `b` and `c`.
Expression compose_expression(std::string_view text, const std::vector<Expression>& parts);

}  // namespace plunge
