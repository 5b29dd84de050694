#pragma once

#include "scene/expression/parser.h"
#include "scene/model/field.h"

namespace plunge {

inline constexpr size_t kMostNamedValues = 64;

// Reads the formulas of one layer.
class FormulaReader {
 public:
  // `names` are those whose values are the same for a whole frame, and `let` holds the layer's named values.
  FormulaReader(std::vector<ExpressionName> names, const std::optional<Field>& let);

  SharedExpression read(const Field& field) const;
  // Sets the coordinate's source, or else its formula.
  void read_source(const Field& field, Coordinate& coordinate) const;
  void read_colour(const Field& field, Layer& layer) const;

 private:
  std::vector<Expression> read_three(const Field& field, std::string_view parts) const;

  std::vector<ExpressionName> names_;
};

}  // namespace plunge
