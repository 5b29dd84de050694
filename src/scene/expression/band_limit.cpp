#include "scene/expression/band_limit.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "scene/expression/functions.h"

namespace plunge {
namespace {

class Term;
Term call(std::string_view function, const std::vector<Term>& arguments);

// A step of a builder, with which the rules can be written as arithmetic. Variances that are known to be 0 drop out.
class Term {
 public:
  Term(ExpressionBuilder& builder, size_t step) : builder_(&builder), step_(step) {}

  size_t step() const { return step_; }
  std::optional<double> constant() const {
    const Expression::Step& own = builder_->steps()[step_];
    return own.varies == Varies::kNever ? std::optional(own.number) : std::nullopt;
  }
  bool is_zero() const { return constant() == 0.0; }
  Term number(double value) const { return {*builder_, builder_->number(value)}; }

  friend Term call(std::string_view function, const std::vector<Term>& arguments) {
    std::vector<size_t> steps(arguments.size());
    std::ranges::transform(arguments, steps.begin(), &Term::step);
    return {*arguments[0].builder_, arguments[0].builder_->call(function, std::move(steps))};
  }
  friend Term operator+(Term a, Term b) { return a.is_zero() ? b : b.is_zero() ? a : call("+", {a, b}); }
  friend Term operator-(Term a, Term b) { return b.is_zero() ? a : call("-", {a, b}); }
  friend Term operator*(Term a, Term b) { return a.is_zero() ? a : b.is_zero() ? b : call("*", {a, b}); }
  friend Term operator/(Term a, Term b) { return call("/", {a, b}); }
  friend Term operator+(double a, Term b) { return b.number(a) + b; }
  friend Term operator-(double a, Term b) { return b.number(a) - b; }
  friend Term operator*(double a, Term b) { return b.number(a) * b; }

 private:
  ExpressionBuilder* builder_;
  size_t step_;
};

Term squared(Term a) { return a * a; }
Term no_less(Term a, double least) { return call("max", {a, a.number(least)}); }
Term in_unit(Term a) { return call("clamp", {a, a.number(0), a.number(1)}); }
Term unless_nan(Term a, Term otherwise) { return call("if", {call("==", {a, a}), a, otherwise}); }

struct Spread {
  Term mean, variance;

  // Edges are filtered with the box that has this variance. This is half its width.
  Term reach() const { return call("sqrt", {3 * variance}); }
  Spread operator-() const { return {-1 * mean, variance}; }
};

// The chance that a value is above 0. `plain` is for one with no variance.
Spread above_zero(const Spread& value, Term plain) {
  const Term reach = value.reach(), share = in_unit(0.5 + value.mean / (2 * reach));
  const Term mean = call("if", {call(">", {reach, reach.number(0)}), share, plain});
  return {mean, mean * (1 - mean)};
}

// How a patch lies over the whole numbers. One that is wider than 1 counts as just that wide, which leaves no ripple.
struct Crossing {
  explicit Crossing(const Spread& value)
      : reach(call("min", {value.reach(), value.mean.number(0.5)})), net(reach), variance(reach) {
    const Term fraction = call("frac", {value.mean}), width = no_less(2 * reach, 1e-30);
    const Term up = no_less(reach - (1 - fraction), 0) / width, down = no_less(reach - fraction, 0) / width;
    net = up - down;
    variance = (up + down) * (1 - (up + down));
  }

  Term reach;
  Term net, variance;  // What the part of the patch that lies beyond a whole number adds to the floor.
};

Spread floored(const Spread& value) {
  const Crossing crossing(value);
  return {call("floor", {value.mean}) + crossing.net, crossing.variance + no_less(-1.0 / 12 + value.variance, 0)};
}

Spread modulo(const Spread& value, Term period) {
  const Crossing crossing({value.mean / period, value.variance / squared(period)});
  const Term variance = 1.0 / 3 * squared(crossing.reach) + crossing.variance * (1 - 2 * crossing.reach);
  return {call("%", {value.mean, period}) - period * crossing.net, squared(period) * variance};
}

// Exact for a Gaussian patch.
Spread wave(Term plain, Term variance) {
  const Term left = call("exp", {-0.5 * variance}), mean = left * plain;
  return {mean, no_less(0.5 * (1 - squared(left)) * (1 + squared(left) - 2 * squared(mean)), 0)};
}

Spread size_of_value(const Spread& value) {
  const Term size = call("abs", {value.mean}), reach = value.reach();
  const Term gain = squared(no_less(reach - size, 0)) / no_less(2 * reach, 1e-30);
  return {size + gain, no_less(value.variance - gain * (2 * size + gain), 0)};
}

// For any other function: from its values one standard deviation to either side, which keeps the mean within the
// function's range. A side that has no value is replaced by the middle.
Spread from_both_sides(std::string_view function, const std::vector<Spread>& given, Term plain) {
  std::vector<Term> lows, highs;
  for (size_t i = 0; i < given.size(); ++i) {
    const bool falls = function == "smoothstep" && i < 2;
    const Term deviation = call("sqrt", {given[i].variance});
    (falls ? highs : lows).push_back(given[i].mean - deviation);
    (falls ? lows : highs).push_back(given[i].mean + deviation);
  }
  const bool is_total = function == "min" || function == "max" || function == "clamp" || function == "smoothstep" ||
                        function == "exp" || function == "atan" || function == "tanh";
  Term low = call(function, lows), high = call(function, highs);
  if (!is_total) low = unless_nan(low, plain), high = unless_nan(high, plain);
  const Term mean = 0.5 * (low + high);
  return {is_total ? mean : call("if", {call("==", {plain, plain}), mean, plain}), 0.25 * squared(high - low)};
}

// What a step's values are sure to lie between, by interval arithmetic.
struct Bounds {
  double least = -HUGE_VAL, most = HUGE_VAL;
};

Bounds bounds_of(std::string_view function, const std::vector<Bounds>& given) {
  const auto [a, b] = given.front();
  const auto [c, d] = given.back();
  if (function.find_first_of("<>=") == 0 || function == "!=" || function == "step" || function == "smoothstep" ||
      function == "frac" || function == "noise")
    return {0, 1};
  if (function == "sin" || function == "cos") return {-1, 1};
  if (function == "+") return {a + c, b + d};
  if (function == "-") return {a - d, b - c};
  if (function == "*" && std::isfinite(a * b * c * d))
    return {std::min({a * c, a * d, b * c, b * d}), std::max({a * c, a * d, b * c, b * d})};
  if (function == "min") return {std::min(a, c), std::min(b, d)};
  if (function == "max") return {std::max(a, c), std::max(b, d)};
  if (function == "clamp") return {std::min(given[1].least, c), d};
  if (function == "%" && c > 0) return {0, d};
  return {};
}

class BandLimiter {
 public:
  BandLimiter(const Expression& formula, ExpressionBuilder& builder,
              const std::function<size_t(const ExpressionInput&)>& variance_of)
      : steps_(formula.steps()), zero_(builder, builder.number(0)) {
    for (const Expression::Step& step : steps_) {
      if (step.function) {
        add_function(step);
        continue;
      }
      plain_.emplace_back(builder, step.input ? builder.input(*step.input, step.varies) : builder.number(step.number));
      bounds_.push_back(step.input ? Bounds() : Bounds{step.number, step.number});
      spreads_.push_back({plain_.back(), step.input ? Term(builder, variance_of(*step.input)) : zero_});
    }
  }

  PatchSteps result() const { return {spreads_.back().mean.step(), spreads_.back().variance.step()}; }

 private:
  static std::string_view name_of(const Expression::Step& step) {
    return step.function ? expression_functions()[*step.function].name : "";
  }
  static bool is_inequality(std::string_view name) { return name.starts_with('<') || name.starts_with('>'); }

  void add_function(const Expression::Step& step) {
    std::vector<Term> plains, means;
    std::vector<Spread> given;
    std::vector<Bounds> bounds;
    for (const size_t argument : step.arguments) {
      plains.push_back(plain_[argument]);
      bounds.push_back(bounds_[argument]);
      means.push_back(given.emplace_back(spreads_[argument]).mean);
    }
    const std::string_view name = name_of(step);
    plain_.push_back(call(name, plains));
    bounds_.push_back(bounds_of(name, bounds));
    // Masks and colours are clamped. One that needs no clamp is often all at its two ends, and would be drawn inward.
    if (name == "clamp" && bounds[0].least >= bounds[1].most && bounds[0].most <= bounds[2].least)
      return spreads_.push_back(given[0]);
    const bool is_sharp = std::ranges::all_of(given, &Term::is_zero, &Spread::variance);
    spreads_.push_back(is_sharp ? Spread{call(name, means), zero_} : spread_of(step, given, call(name, means)));
  }

  // `plain` is the function of its arguments' means.
  Spread spread_of(const Expression::Step& step, const std::vector<Spread>& given, Term plain) const {
    const std::string_view name = name_of(step);
    const Spread &first = given.front(), &last = given.back();
    const Term a = first.mean, va = first.variance, b = last.mean, vb = last.variance;
    if (name == "+" || name == "-") return {plain, va + vb};
    if (name == "*" && a.step() == b.step()) return {plain + va, va * (4 * plain + 2 * va)};
    if (name == "*") return {plain, squared(a) * vb + squared(b) * va + va * vb};
    if (name == "/") return {plain, (va + squared(plain) * vb) / squared(b)};
    if (name == "log") return {plain, va / squared(a)};
    if (name == "log2") return {plain, std::pow(std::numbers::log2e, 2) * va / squared(a)};
    if (name == "log10") return {plain, std::pow(std::numbers::log10e, 2) * va / squared(a)};
    if (name == "hypot" || name == "atan2") {
      const Term norm = no_less(squared(a) + squared(b), 1e-60);
      return {plain, name == "hypot" ? (squared(a) * va + squared(b) * vb) / norm
                                     : (squared(b) * va + squared(a) * vb) / squared(norm)};
    }
    if (name == "sin" || name == "cos") return wave(plain, va);
    if (name == "abs") return size_of_value(first);
    if (name == "floor") return floored(first);
    if (name == "ceil") return -floored(-first);
    if (name == "round") return floored({0.5 + a, va});
    if (name == "frac") return modulo(first, a.number(1));
    if (name == "%") return remainder_of(step, first, b);
    if (name == "==" || name == "!=") return {plain_.back(), zero_};
    if (name.starts_with('>')) return above_zero({a - b, va + vb}, plain);
    if (name.starts_with('<') || name == "step") return above_zero({b - a, va + vb}, plain);
    if (name == "sign") {
      const Spread positive = above_zero(first, 0.5 + 0.5 * plain);
      return {-1 + 2 * positive.mean, 4 * positive.variance};
    }
    if (name == "mix") return mixed(first, given[1], last);
    if (name == "if") return chosen(step, given);
    if (name == "noise") {
      // Its features are about two cells long, and it has a variance of about 0.04.
      const Term left = a.number(1) / (1 + 2 * (va + given[1].variance + vb));
      return {0.5 + left * (-0.5 + plain), 0.04 * (1 - squared(left))};
    }
    return from_both_sides(name, given, plain);
  }

  static Spread mixed(const Spread& from, const Spread& to, const Spread& share) {
    return {call("mix", {from.mean, to.mean, share.mean}), squared(1 - share.mean) * from.variance +
                                                               squared(share.mean) * to.variance +
                                                               squared(to.mean - from.mean) * share.variance};
  }

  // The branch that is not taken may have no value.
  Spread chosen(const Expression::Step& step, const std::vector<Spread>& given) const {
    const Term condition = plain_[step.arguments[0]];
    const Spread sharp{call("if", {condition, given[1].mean, given[2].mean}),
                       call("if", {condition, given[1].variance, given[2].variance})};
    if (!is_inequality(name_of(steps_[step.arguments[0]]))) return sharp;
    const Spread soft = mixed(given[2], given[1], given[0]);
    return {unless_nan(soft.mean, sharp.mean), unless_nan(soft.variance, sharp.variance)};
  }

  // floor(u) % n takes only whole values, so its mean is half a unit less than that of other remainders.
  Spread remainder_of(const Expression::Step& step, const Spread& value, Term period) const {
    const Expression::Step& dividend = steps_[step.arguments[0]];
    const double whole = period.constant().value_or(0);
    if (name_of(dividend) != "floor" || whole < 1 || whole != std::floor(whole)) return modulo(value, period);
    return floored(modulo(spreads_[dividend.arguments[0]], period));
  }

  const std::vector<Expression::Step>& steps_;
  const Term zero_;
  std::vector<Term> plain_;  // Of each step, at the sample's own point.
  std::vector<Spread> spreads_;
  std::vector<Bounds> bounds_;
};

}  // namespace

PatchSteps band_limit(const Expression& formula, ExpressionBuilder& builder,
                      const std::function<size_t(const ExpressionInput&)>& variance_of) {
  return BandLimiter(formula, builder, variance_of).result();
}

}  // namespace plunge
