#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/digest.h"

namespace plunge {

// How often a value can change.
enum class Varies { kNever, kByFrame, kBySample };

// A value that the caller supplies, such as `t` or `band(40, 90)`.
struct ExpressionInput {
  std::string name{};
  std::vector<double> arguments{};
};

// A formula as a flat program, which is run on a whole column of values at a time. It has no loops or branches.
class Expression {
 public:
  // A function of earlier steps, an input, or else a number.
  struct Step {
    std::optional<size_t> function{};  // A row of expression_functions().
    std::vector<size_t> arguments{};
    std::optional<ExpressionInput> input{};
    double number = 0;
    Varies varies = Varies::kNever;
    Digest digest{};  // Of all that it is computed from.
  };

  explicit Expression(double number = 0);

  // The last gives the result. No two are alike, and all that is constant has been worked out.
  const std::vector<Step>& steps() const { return steps_; }
  Varies varies() const { return steps_.back().varies; }
  std::optional<double> constant() const;
  bool reads(std::string_view name) const;

  // The largest parts that change from frame to frame but not within one: `sin(t)` in `x + sin(t)`.
  std::vector<Expression> frame_parts() const;
  // The formula for one frame, with a number in place of each of those parts.
  Expression in_frame(const std::function<double(const Digest& part)>& value_of) const;

  // The value in each frame of a film, whose times rise. It must not vary by sample.
  std::vector<double> of_frames(std::span<const double> times,
                                const std::function<std::vector<double>(const ExpressionInput&)>& column_of) const;

  // Spaces, letter case, spare brackets and the way that a constant is written make no difference to it.
  const Digest& digest() const { return steps_.back().digest; }
  void hash_into(Hasher& hasher) const { hasher.add(digest()); }
  bool operator==(const Expression& other) const { return digest() == other.digest(); }

 private:
  friend class ExpressionBuilder;
  // Keeps the steps that `result` needs.
  Expression(const std::vector<Step>& steps, size_t result);

  std::vector<Step> steps_;
};

// Puts an expression together from its leaves up. Each function gives the number of the step that holds its result.
class ExpressionBuilder {
 public:
  size_t number(double value);
  size_t input(ExpressionInput input, Varies varies);
  // Of a function that exists, with the right number of arguments.
  size_t call(std::string_view function, std::vector<size_t> arguments);
  // Copies in a whole expression. `replace` may give another step to stand for any of its own.
  size_t insert(const Expression& expression,
                const std::function<std::optional<size_t>(const Expression::Step&)>& replace = {});

  const std::vector<Expression::Step>& steps() const { return steps_; }
  Expression finish(size_t result) const { return {steps_, result}; }

 private:
  size_t add(Expression::Step step);

  std::vector<Expression::Step> steps_;
  std::map<Digest, size_t> known_;
};

}  // namespace plunge
