#include "scene/expression/parser.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <numbers>

#include "core/base/error.h"
#include "core/base/text.h"
#include "scene/expression/functions.h"

namespace plunge {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

// By recursive descent. From the loosest binding to the tightest: comparisons, + -, * / %, signs, ^.
class ExpressionParser {
 public:
  ExpressionParser(std::string_view text, std::span<const ExpressionName> names) : text_(text), names_(names) {}

  Expression parse() {
    const size_t result = comparison();
    if (peek() == ')') fail(at_, "this ')' closes no bracket");
    if (at_ < text_.size()) expected("an operator, such as + or *,");
    return builder_.finish(result);
  }

 private:
  // As in mathematics, a < b < c means that both comparisons hold.
  size_t comparison() {
    size_t left = sum();
    std::optional<size_t> all;
    while (const auto symbol = take({"<=", ">=", "==", "!=", "<", ">"})) {
      const size_t right = sum(), holds = builder_.call(*symbol, {left, right});
      all = all ? builder_.call("*", {*all, holds}) : holds;
      left = right;
    }
    return all.value_or(left);
  }

  size_t sum() {
    size_t left = product();
    while (const auto symbol = take({"+", "-"})) left = builder_.call(*symbol, {left, product()});
    return left;
  }

  size_t product() {
    size_t left = signed_power();
    while (const auto symbol = take({"**", "*", "/", "%"})) {
      if (symbol == "**") fail(at_ - 2, "a power is written with ^");
      left = builder_.call(*symbol, {left, signed_power()});
    }
    return left;
  }

  size_t signed_power() {
    if (depth_++ > kDeepestExpression) fail(at_, fmt::format("it is nested more than {} deep", kDeepestExpression));
    size_t result = 0;
    if (const auto sign = take({"-", "+"})) {
      result = signed_power();
      if (sign == "-") result = builder_.call("*", {builder_.number(-1), result});
    } else {
      result = value();
      if (take({"^"})) result = builder_.call("^", {result, signed_power()});
    }
    --depth_;
    return result;
  }

  size_t value() {
    if (is_digit(peek()) || peek() == '.') return number();
    if (starts_name(peek())) return named();
    if (!take({"("})) expected("a number, a name or '('");
    const size_t inside = comparison();
    if (!take({")"})) expected("an operator or ')'");
    return inside;
  }

  size_t number() {
    double value = 0;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error == std::errc::result_out_of_range) fail(at_, "this number is too large or too small");
    if (error != std::errc()) expected("a number");
    at_ = end - text_.data();
    return builder_.number(value);
  }

  size_t named() {
    const size_t start = at_;
    while (at_ < text_.size() && (starts_name(text_[at_]) || is_digit(text_[at_]))) ++at_;
    const std::string name = lower_case(text_.substr(start, at_ - start));
    const auto supplied = std::find_if(names_.rbegin(), names_.rend(), [&](auto& row) { return row.name == name; });
    if (supplied != names_.rend()) return use(*supplied, start);
    if (name == "pi") return builder_.number(std::numbers::pi);
    // Shaders spell these two operators as functions.
    const std::string_view symbol = name == "pow" ? "^" : name == "mod" ? "%" : name.c_str();
    const std::span<const ExpressionFunction> functions = expression_functions();
    const auto function = std::ranges::find(functions, symbol, &ExpressionFunction::name);
    if (function == functions.end()) fail_unknown(name, start);

    std::vector<size_t> given = arguments();
    for (; given.size() > 2 && (name == "min" || name == "max"); given.pop_back())
      given.front() = builder_.call(name, {given.front(), given.back()});
    if (name == "noise" && !given.empty() && given.size() < 3) given.resize(3, builder_.number(0));
    check_count(name, start, given.size(), function->arity);
    const size_t result = builder_.call(symbol, given);
    if (function->of_samples == nullptr && builder_.steps()[result].varies == Varies::kBySample)
      fail(start, fmt::format("'{}' works over time, so it needs values that are the same for a whole frame", name));
    return result;
  }

  size_t use(const ExpressionName& name, size_t start) {
    ExpressionInput input{name.name};
    for (const size_t argument : name.arity > 0 ? arguments() : std::vector<size_t>()) {
      if (builder_.steps()[argument].varies != Varies::kNever)
        fail(start, fmt::format("'{}' needs numbers that do not change", name.name));
      input.arguments.push_back(builder_.steps()[argument].number);
    }
    check_count(name.name, start, input.arguments.size(), name.arity);
    if (const std::string objection = name.objection ? name.objection(input.arguments) : ""; !objection.empty())
      fail(start, fmt::format("'{}' {}", name.name, objection));
    if (!name.meaning) return builder_.input(std::move(input), name.varies);
    const size_t result = builder_.insert(*name.meaning);
    if (builder_.steps().size() > kLongestExpression)
      fail(start, fmt::format("with its named values written out, it has more than {} steps", kLongestExpression));
    return result;
  }

  std::vector<size_t> arguments() {
    std::vector<size_t> given;
    if (!take({"("}) || take({")"})) return given;
    do given.push_back(comparison());
    while (take({","}));
    if (!take({")"})) expected("an operator, ',' or ')'");
    return given;
  }

  void check_count(std::string_view name, size_t start, size_t given, size_t wanted) const {
    if (given != wanted)
      fail(start, fmt::format("'{}' takes {} value{} in brackets, but has {}", name, wanted, wanted == 1 ? "" : "s",
                              given == 0 ? "none" : std::to_string(given)));
  }

  // The next character that is not a space, or 0 at the end.
  char peek() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  std::optional<std::string_view> take(std::initializer_list<std::string_view> symbols) {
    peek();
    for (const std::string_view symbol : symbols) {
      if (!text_.substr(at_).starts_with(symbol)) continue;
      at_ += symbol.size();
      return symbol;
    }
    return std::nullopt;
  }

  [[noreturn]] void fail_unknown(const std::string& name, size_t start) {
    // Functions come first before a bracket, and are otherwise too many to list.
    const bool is_called = peek() == '(';
    std::vector<std::string_view> choices;
    for (const ExpressionFunction& function : expression_functions())
      if (is_called && starts_name(function.name.front())) choices.push_back(function.name);
    for (const ExpressionName& supplied : names_)
      if (is_called == (supplied.arity > 0)) choices.push_back(supplied.name);
    if (!is_called) choices.emplace_back("pi");
    fail(start, fmt::format("'{}' is not known; {}", excerpt(name), did_you_mean(name, choices)));
  }

  [[noreturn]] void expected(std::string_view wanted) const {
    if (at_ == text_.size()) fail(at_, fmt::format("it ends where {} should come", wanted));
    fail(at_, fmt::format("{} should come in place of '{}'", wanted, excerpt(text_.substr(at_), 12)));
  }

  // All before a mistake is ASCII, so bytes count characters.
  [[noreturn]] void fail(size_t place, std::string_view problem) const {
    throw InputError(fmt::format("has a mistake at character {} of '{}': {}", place + 1, excerpt(text_), problem));
  }

  std::string_view text_;
  std::span<const ExpressionName> names_;
  size_t at_ = 0;
  int depth_ = 0;
  ExpressionBuilder builder_;
};

}  // namespace

Expression parse_expression(std::string_view text, std::span<const ExpressionName> names) {
  if (text.size() > kLongestExpression)
    throw InputError(fmt::format("is {} characters long, but may have {} at most", text.size(), kLongestExpression));
  return ExpressionParser(text, names).parse();
}

Expression compose_expression(std::string_view text, const std::vector<Expression>& parts) {
  static const std::vector<ExpressionName> names{{"a"}, {"b"}, {"c"}};
  ExpressionBuilder builder;
  return builder.finish(builder.insert(parse_expression(text, names), [&](const Expression::Step& step) {
    return step.input ? std::optional(builder.insert(parts.at(step.input->name[0] - 'a'))) : std::nullopt;
  }));
}

}  // namespace plunge
