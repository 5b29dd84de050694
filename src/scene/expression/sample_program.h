#pragma once

#include <array>

#include "scene/expression/expression.h"

namespace plunge {

// Formulas made ready to run on columns of samples, in vectors. What they have in common is worked out once.
class SampleProgram {
 public:
  // Each value is base + values[i]. Counts run to billions and differ by fractions, which no float alone can hold.
  struct Column {
    const float* values = nullptr;
    double base = 0;
  };

  // `results` are among the builder's steps, and none of them may depend on a value that varies by frame.
  SampleProgram(const ExpressionBuilder& builder, std::vector<size_t> results);

  // Only those that the results need.
  const std::vector<ExpressionInput>& inputs() const { return inputs_; }
  // Takes `count` values of each input, and writes as many of each result to `out`, one result after another.
  void run(std::span<const Column> columns, size_t count, std::vector<double>& out) const;

 private:
  // Columns of scratch memory are called slots. One serves again once its value has been read for the last time.
  struct Instruction {
    std::optional<size_t> function;   // Without one, it loads the input whose number is its first argument.
    std::array<size_t, 3> arguments;  // Slots.
    size_t slot;
  };

  std::vector<ExpressionInput> inputs_;
  std::vector<std::pair<size_t, double>> numbers_;  // The slot and the value of each.
  std::vector<Instruction> instructions_;
  std::vector<size_t> results_;  // Slots.
  size_t slots_ = 0;
};

}  // namespace plunge
