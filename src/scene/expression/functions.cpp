#include "scene/expression/functions.h"

#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "scene/expression/over_time.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scene/expression/functions.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "scene/expression/float_maths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// What the table is written in. Doubles use the C library, and floats have forms that can be vectorised. Either way,
// what has no value gives a NaN, and a NaN is passed on.
namespace real {

constexpr float kTurn = 2 * std::numbers::pi_v<float>;
constexpr float kInfinity = std::numeric_limits<float>::infinity(), kNoValue = std::numeric_limits<float>::quiet_NaN();

HWY_INLINE double abs(double x) { return std::abs(x); }
HWY_INLINE double floor(double x) { return std::floor(x); }
HWY_INLINE double sqrt(double x) { return std::sqrt(x); }
HWY_INLINE double sin(double x) { return std::sin(x); }
HWY_INLINE double cos(double x) { return std::cos(x); }
HWY_INLINE double atan2(double y, double x) { return std::atan2(y, x); }
HWY_INLINE double exp(double x) { return std::exp(x); }
HWY_INLINE double log(double x) { return std::log(x); }
HWY_INLINE double log2(double x) { return std::log2(x); }
HWY_INLINE double pow(double x, double y) { return std::pow(x, y); }

HWY_INLINE float abs(float x) { return size_of(x); }
HWY_INLINE float floor(float x) { return floor_of(x); }
HWY_INLINE float sqrt(float x) { return root_of(x); }
HWY_INLINE float sin(float x) { return sine_of(x * (1 / kTurn)); }
HWY_INLINE float cos(float x) { return sine_of(x * (1 / kTurn) + 0.25F); }
HWY_INLINE float atan2(float y, float x) {
  const float angle = turns_of(x, y) * kTurn;
  return __builtin_isunordered(x, y) ? kNoValue : angle;
}
HWY_INLINE float exp(float x) {
  const float half = 1 + expm1_of(at_most(size_of(x), 100) / 2), whole = half * half;
  const float result = x < 0 ? 1 / whole : whole;
  return __builtin_isnan(x) ? x : result;
}
HWY_INLINE float log(float x) {
  const float result = ln_of(within(x, std::numeric_limits<float>::min(), std::numeric_limits<float>::max()));
  const float otherwise = x == 0 ? -kInfinity : kNoValue, positive = x == kInfinity ? x : result;
  return x > 0 ? positive : otherwise;
}
HWY_INLINE float log2(float x) { return log(x) * std::numbers::log2e_v<float>; }
HWY_INLINE float pow(float x, float y) {
  const float size = exp(y * log(size_of(x))), half = fraction_of(y / 2);
  const float unless_even = half == 0.5F ? -size : kNoValue, of_negative = half == 0 ? size : unless_even;
  const float result = x < 0 ? of_negative : size;
  return y == 0 ? 1 : (x == 1 ? x : result);
}

template <class Real>
HWY_INLINE Real min(Real a, Real b) {
  const Real least = a < b ? a : b;
  return __builtin_isnan(a) ? a : least;
}
template <class Real>
HWY_INLINE Real max(Real a, Real b) {
  return -min(-a, -b);
}
template <class Real>
HWY_INLINE Real smoothstep(Real from, Real to, Real x) {
  const Real sudden = x < from ? 0 : 1, gradual = min<Real>(max<Real>((x - from) / (to - from), 0), 1);
  const Real share = from == to ? sudden : gradual;
  return share * share * (3 - 2 * share);
}

}  // namespace real

namespace {

template <class Rule, class Real, size_t... Argument>
void apply_to_columns(const Real* const* arguments, Real* out, size_t count) {
  const std::array<const Real*, sizeof...(Argument)> columns{arguments[Argument]...};
#pragma omp simd
  for (size_t i = 0; i < count; ++i) out[i] = static_cast<Real>(Rule()(std::get<Argument>(columns)[i]...));
}

template <class Rule, size_t... Argument>
constexpr ExpressionFunction function_of(std::string_view name, Rule, std::index_sequence<Argument...>) {
  return {name, sizeof...(Argument), apply_to_columns<Rule, double, Argument...>,
          apply_to_columns<Rule, float, Argument...>};
}

// A row of the table: the result in terms of the arguments `a`, `b` and `c`, whose type is `Real`.
#define PLUNGE_FUNCTION(name, arity, ...)                                              \
  function_of(                                                                         \
      name,                                                                            \
      []<class Real>(Real a, [[maybe_unused]] Real b = 0, [[maybe_unused]] Real c = 0) \
          PLUNGE_IN_LOOP -> Real { return __VA_ARGS__; },                              \
      std::make_index_sequence<arity>())

std::span<const ExpressionFunction> function_table() {
  static const std::array table{
      PLUNGE_FUNCTION("+", 2, a + b),
      PLUNGE_FUNCTION("-", 2, a - b),
      PLUNGE_FUNCTION("*", 2, a * b),
      PLUNGE_FUNCTION("/", 2, a / b),
      PLUNGE_FUNCTION("%", 2, a - b * real::floor(a / b)),
      PLUNGE_FUNCTION("^", 2, real::pow(a, b)),
      PLUNGE_FUNCTION("<", 2, a < b ? 1 : 0),
      PLUNGE_FUNCTION("<=", 2, a <= b ? 1 : 0),
      PLUNGE_FUNCTION(">", 2, a > b ? 1 : 0),
      PLUNGE_FUNCTION(">=", 2, a >= b ? 1 : 0),
      PLUNGE_FUNCTION("==", 2, a == b ? 1 : 0),
      PLUNGE_FUNCTION("!=", 2, a != b ? 1 : 0),
      PLUNGE_FUNCTION("sin", 1, real::sin(a)),
      PLUNGE_FUNCTION("cos", 1, real::cos(a)),
      PLUNGE_FUNCTION("tan", 1, real::sin(a) / real::cos(a)),
      PLUNGE_FUNCTION("asin", 1, real::atan2(a, real::sqrt((1 - a) * (1 + a)))),
      PLUNGE_FUNCTION("acos", 1, real::atan2(real::sqrt((1 - a) * (1 + a)), a)),
      PLUNGE_FUNCTION("atan", 1, real::atan2(a, Real{1})),
      PLUNGE_FUNCTION("atan2", 2, real::atan2(a, b)),
      PLUNGE_FUNCTION("tanh", 1, 1 - 2 / (real::exp(2 * a) + 1)),
      PLUNGE_FUNCTION("exp", 1, real::exp(a)),
      PLUNGE_FUNCTION("log", 1, real::log(a)),
      PLUNGE_FUNCTION("log2", 1, real::log2(a)),
      PLUNGE_FUNCTION("log10", 1, real::log(a) * std::numbers::log10e_v<Real>),
      PLUNGE_FUNCTION("sqrt", 1, real::sqrt(a)),
      PLUNGE_FUNCTION("hypot", 2, real::sqrt(a * a + b * b)),
      PLUNGE_FUNCTION("abs", 1, real::abs(a)),
      PLUNGE_FUNCTION("sign", 1, a > 0 ? 1 : (a < 0 ? -1 : a)),
      PLUNGE_FUNCTION("floor", 1, real::floor(a)),
      PLUNGE_FUNCTION("ceil", 1, -real::floor(-a)),
      PLUNGE_FUNCTION("round", 1, real::floor(a + Real{0.5})),
      PLUNGE_FUNCTION("frac", 1, a - real::floor(a)),
      PLUNGE_FUNCTION("min", 2, real::min(a, b)),
      PLUNGE_FUNCTION("max", 2, real::max(a, b)),
      PLUNGE_FUNCTION("clamp", 3, real::min(real::max(a, b), c)),
      PLUNGE_FUNCTION("mix", 3, a + (b - a) * c),
      PLUNGE_FUNCTION("step", 2, b < a ? 0 : 1),
      PLUNGE_FUNCTION("smoothstep", 3, real::smoothstep(a, b, c)),
      PLUNGE_FUNCTION("if", 3, a == 0 ? c : (__builtin_isnan(a) ? a : b)),
      ExpressionFunction{"total", 1, total_over_time, nullptr},
      ExpressionFunction{"smooth", 2, smooth_over_time, nullptr},
      ExpressionFunction{"decay", 2, decay_over_time, nullptr},
  };
  return table;
}

#undef PLUNGE_FUNCTION

}  // namespace
}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(function_table);

std::span<const ExpressionFunction> expression_functions() { return HWY_DYNAMIC_DISPATCH(function_table)(); }

}  // namespace plunge
#endif
