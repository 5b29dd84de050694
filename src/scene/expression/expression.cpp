#include "scene/expression/expression.h"

#include <algorithm>
#include <cassert>

#include "scene/expression/functions.h"

namespace plunge {

Expression::Expression(double number) {
  ExpressionBuilder builder;
  builder.number(number);
  steps_ = builder.steps();
}

Expression::Expression(const std::vector<Step>& steps, size_t result) {
  std::vector<bool> needed(result + 1);
  needed[result] = true;
  for (size_t i = result + 1; i-- > 0;)
    if (needed[i])
      for (const size_t argument : steps[i].arguments) needed[argument] = true;
  std::vector<size_t> moved_to(result + 1);
  for (size_t i = 0; i <= result; ++i) {
    if (!needed[i]) continue;
    moved_to[i] = steps_.size();
    for (size_t& argument : steps_.emplace_back(steps[i]).arguments) argument = moved_to[argument];
  }
}

std::optional<double> Expression::constant() const {
  return varies() == Varies::kNever ? std::optional(steps_.back().number) : std::nullopt;
}

bool Expression::reads(std::string_view name) const {
  return std::ranges::any_of(steps_, [&](const Step& step) { return step.input && step.input->name == name; });
}

std::vector<Expression> Expression::frame_parts() const {
  std::vector<bool> is_outermost(steps_.size());
  is_outermost.back() = true;
  for (const Step& step : steps_)
    if (step.varies == Varies::kBySample)
      for (const size_t argument : step.arguments) is_outermost[argument] = true;
  std::vector<Expression> parts;
  for (size_t i = 0; i < steps_.size(); ++i)
    if (is_outermost[i] && steps_[i].varies == Varies::kByFrame) parts.push_back({steps_, i});
  return parts;
}

Expression Expression::in_frame(const std::function<double(const Digest&)>& value_of) const {
  ExpressionBuilder builder;
  return builder.finish(builder.insert(*this, [&](const Step& step) {
    return step.varies == Varies::kByFrame ? std::optional(builder.number(value_of(step.digest))) : std::nullopt;
  }));
}

std::vector<double> Expression::of_frames(
    std::span<const double> times, const std::function<std::vector<double>(const ExpressionInput&)>& column_of) const {
  assert(varies() != Varies::kBySample);
  std::vector<size_t> uses_left(steps_.size());
  for (const Step& step : steps_)
    for (const size_t argument : step.arguments) ++uses_left[argument];
  std::vector<std::vector<double>> columns(steps_.size());
  for (size_t i = 0; i < steps_.size(); ++i) {
    const Step& step = steps_[i];
    columns[i] = step.input ? column_of(*step.input) : std::vector<double>(times.size(), step.number);
    assert(columns[i].size() == times.size());
    if (!step.function) continue;
    std::vector<const double*> arguments;
    arguments.reserve(step.arguments.size() + 1);
    for (const size_t argument : step.arguments) arguments.push_back(columns[argument].data());
    arguments.push_back(times.data());
    expression_functions()[*step.function].of_frames(arguments.data(), columns[i].data(), times.size());
    for (const size_t argument : step.arguments)
      if (--uses_left[argument] == 0) columns[argument] = std::vector<double>();
  }
  return std::move(columns.back());
}

size_t ExpressionBuilder::add(Expression::Step step) {
  const auto [known, is_new] = known_.emplace(step.digest, steps_.size());
  if (is_new) steps_.push_back(std::move(step));
  return known->second;
}

size_t ExpressionBuilder::number(double value) {
  return add({.number = value + 0.0, .digest = digest_of("number", value)});  // -0 and 0 are one value.
}

size_t ExpressionBuilder::input(ExpressionInput input, Varies varies) {
  Hasher hasher;
  hasher.add("input", input.name);
  for (const double argument : input.arguments) hasher.add(argument);
  return add({.input = std::move(input), .varies = varies, .digest = hasher.digest()});
}

size_t ExpressionBuilder::call(std::string_view function, std::vector<size_t> arguments) {
  // The commonest power, which a product gives both sooner and more exactly.
  if (function == "^" && steps_[arguments[1]].varies == Varies::kNever && steps_[arguments[1]].number == 2)
    return call("*", {arguments[0], arguments[0]});
  const std::span<const ExpressionFunction> functions = expression_functions();
  const auto row = std::ranges::find(functions, function, &ExpressionFunction::name);
  assert(row != functions.end() && row->arity == arguments.size());
  Varies varies = row->of_samples != nullptr ? Varies::kNever : Varies::kByFrame;
  Hasher hasher;
  hasher.add("function", function);
  std::vector<const double*> numbers;
  for (const size_t argument : arguments) {
    varies = std::max(varies, steps_[argument].varies);
    hasher.add(steps_[argument].digest);
    numbers.push_back(&steps_[argument].number);
  }
  if (varies == Varies::kNever) {
    double result = 0;
    row->of_frames(numbers.data(), &result, 1);
    return number(result);
  }
  return add({.function = static_cast<size_t>(row - functions.begin()),
              .arguments = std::move(arguments),
              .varies = varies,
              .digest = hasher.digest()});
}

size_t ExpressionBuilder::insert(const Expression& expression,
                                 const std::function<std::optional<size_t>(const Expression::Step&)>& replace) {
  // From the result down, so that nothing is asked about the inside of a part that is replaced.
  const std::vector<Expression::Step>& steps = expression.steps();
  std::vector<std::optional<size_t>> copies(steps.size());
  std::vector<bool> needed(steps.size());
  needed.back() = true;
  for (size_t i = steps.size(); i-- > 0;) {
    if (needed[i] && replace) copies[i] = replace(steps[i]);
    if (needed[i] && !copies[i])
      for (const size_t argument : steps[i].arguments) needed[argument] = true;
  }
  for (size_t i = 0; i < steps.size(); ++i) {
    if (!needed[i] || copies[i]) continue;
    Expression::Step step = steps[i];
    for (size_t& argument : step.arguments) argument = copies[argument].value_or(0);
    copies[i] = step.function ? call(expression_functions()[*step.function].name, step.arguments) : add(step);
  }
  return copies.back().value_or(0);
}

}  // namespace plunge
