#include "scene/expression/sample_program.h"

#include <algorithm>
#include <cassert>

#include "scene/expression/functions.h"

namespace plunge {

SampleProgram::SampleProgram(const ExpressionBuilder& builder, std::vector<size_t> results)
    : results_(std::move(results)) {
  const std::vector<Expression::Step>& steps = builder.steps();
  std::vector<size_t> uses_left(steps.size()), slot_of(steps.size()), spare;
  for (const size_t result : results_) ++uses_left[result];
  for (size_t i = steps.size(); i-- > 0;)
    if (uses_left[i] > 0)
      for (const size_t argument : steps[i].arguments) ++uses_left[argument];

  for (size_t i = 0; i < steps.size(); ++i) {
    const Expression::Step& step = steps[i];
    if (uses_left[i] == 0) continue;
    assert(step.varies != Varies::kByFrame);
    if (step.varies == Varies::kNever) {
      numbers_.emplace_back(slot_of[i] = slots_++, step.number);
      continue;
    }
    if (spare.empty()) spare.push_back(slots_++);
    Instruction& instruction = instructions_.emplace_back(Instruction{step.function, {}, slot_of[i] = spare.back()});
    spare.pop_back();
    if (step.input) {
      instruction.arguments[0] = inputs_.size();
      inputs_.push_back(*step.input);
    }
    for (size_t k = 0; k < step.arguments.size(); ++k) {
      const size_t argument = step.arguments[k];
      instruction.arguments.at(k) = slot_of[argument];
      if (--uses_left[argument] == 0 && steps[argument].varies != Varies::kNever) spare.push_back(slot_of[argument]);
    }
  }
  for (size_t& result : results_) result = slot_of[result];
}

void SampleProgram::run(std::span<const Column> columns, size_t count, std::vector<double>& out) const {
  constexpr size_t kRun = 128;  // Samples at a time, so that the slots stay in the nearest cache.
  const std::span<const ExpressionFunction> functions = expression_functions();
  std::vector<double> scratch(slots_ * kRun);
  const auto at = [&](size_t slot) { return &scratch[slot * kRun]; };
  for (const auto& [slot, number] : numbers_) std::fill_n(at(slot), kRun, number);
  out.resize(results_.size() * count);
  for (size_t first = 0; first < count; first += kRun) {
    const size_t length = std::min(kRun, count - first);
    for (const auto& [function, arguments, slot] : instructions_) {
      if (function) {
        const std::array<const double*, 3> given{at(arguments[0]), at(arguments[1]), at(arguments[2])};
        functions[*function].of_samples(given.data(), at(slot), length);
      } else {
        const Column column = columns[arguments[0]];
        std::transform(column.values + first, column.values + first + length, at(slot),
                       [base = column.base](float value) { return base + value; });
      }
    }
    for (size_t i = 0; i < results_.size(); ++i) std::copy_n(at(results_[i]), length, &out[i * count + first]);
  }
}

}  // namespace plunge
