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

namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity(),
                 kNoValue = std::numeric_limits<double>::quiet_NaN();

// The table is written in terms of these two. In both, what has no value gives a NaN, and a NaN is passed on.
struct LibraryMaths {
  static double sin(double x) { return std::sin(x); }
  static double cos(double x) { return std::cos(x); }
  static double atan2(double y, double x) { return std::atan2(y, x); }
  static double exp(double x) { return std::exp(x); }
  static double log(double x) { return std::log(x); }
  static double log2(double x) { return std::log2(x); }
  static double pow(double x, double y) { return std::pow(x, y); }
};

// Forms that can be vectorised. A count of billions goes through logarithms and powers with its fraction whole. The
// results of the trigonometric functions are small, so floats serve for them.
struct VectorMaths {
  static constexpr double kPerTurn = std::numbers::inv_pi / 2;
  // Adding this to a whole number below 2^52 leaves that number in the low bits.
  static constexpr double kLowBits = 0x1p52;

  static HWY_INLINE double sine_at(double turns) { return sine_of(static_cast<float>(turns - __builtin_floor(turns))); }
  static HWY_INLINE double sin(double x) { return sine_at(x * kPerTurn); }
  static HWY_INLINE double cos(double x) { return sine_at(x * kPerTurn + 0.25); }
  static HWY_INLINE double atan2(double y, double x) {
    const double angle = turns_of(static_cast<float>(x), static_cast<float>(y)) * (2 * std::numbers::pi);
    return __builtin_isunordered(x, y) ? kNoValue : angle;
  }
  static HWY_INLINE double exp(double x) {
    const double whole = __builtin_floor(x * std::numbers::log2e + 0.5), r = x - whole * std::numbers::ln2;
    const double high = 1.0 / 720 + r * (1.0 / 5040 + r * (1.0 / 40320 + r * (1.0 / 362880 + r * (1.0 / 3628800))));
    const double rest = 1 + r * (1 + r * (1.0 / 2 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * high)))));
    const double scale = __builtin_bit_cast(double, __builtin_bit_cast(uint64_t, whole + (kLowBits + 1023)) << 52);
    const double unless_small = x > 709 ? kInfinity : rest * scale;
    return x < -708 ? 0 : unless_small;
  }
  static HWY_INLINE double log(double x) {
    constexpr uint64_t kRootOfHalf = 0x3fe6a09e667f3bcd, kOne = 0x3ff0000000000000, kFraction = 0xfffffffffffff;
    const uint64_t bits = __builtin_bit_cast(uint64_t, x) + (kOne - kRootOfHalf);
    const double exponent =
        __builtin_bit_cast(double, __builtin_bit_cast(uint64_t, kLowBits) | bits >> 52) - (kLowBits + 1023);
    const double rest = __builtin_bit_cast(double, (bits & kFraction) + kRootOfHalf);
    const double s = (rest - 1) / (rest + 1), q = s * s,
                 high = 2.0 / 9 + q * (2.0 / 11 + q * (2.0 / 13 + q * (2.0 / 15)));
    const double result =
        exponent * std::numbers::ln2 + s * (2 + q * (2.0 / 3 + q * (2.0 / 5 + q * (2.0 / 7 + q * high))));
    const double otherwise = x == 0 ? -kInfinity : kNoValue, positive = x == kInfinity ? x : result;
    return x > 0 ? positive : otherwise;
  }
  static HWY_INLINE double log2(double x) { return log(x) * std::numbers::log2e; }
  static HWY_INLINE double pow(double x, double y) {
    const double size = exp(y * log(__builtin_fabs(x))), half = y / 2 - __builtin_floor(y / 2);
    const double unless_even = half == 0.5 ? -size : kNoValue, of_negative = half == 0 ? size : unless_even;
    const double result = x < 0 ? of_negative : size;
    const double unless_zeroth = x == 1 ? 1 : result;
    return y == 0 ? 1 : unless_zeroth;
  }
};

}  // namespace

namespace real {

HWY_INLINE double abs(double x) { return __builtin_fabs(x); }
HWY_INLINE double floor(double x) { return __builtin_floor(x); }
HWY_INLINE double sqrt(double x) { return __builtin_sqrt(x); }

HWY_INLINE double min(double a, double b) {
  const double least = a < b ? a : b;
  return __builtin_isnan(a) ? a : least;
}
HWY_INLINE double max(double a, double b) { return -min(-a, -b); }
HWY_INLINE double clamp(double x, double low, double high) {
  const double raised = x < low ? low : x, lowered = raised > high ? high : raised;
  return lowered + (__builtin_isunordered(low, high) ? kNoValue : 0);
}
HWY_INLINE double smoothstep(double from, double to, double x) {
  // Equal ends make a step, at which 0/0 is to count as past it.
  const double is_on_step = (from == to ? 1.0 : 0.0) * (x == from ? 1.0 : 0.0);
  const double share = clamp((x - from + is_on_step) / (to - from + is_on_step), 0, 1);
  return share * share * (3 - 2 * share);
}

// Scrambles the bits of a cell's number, and gives a level from 0 to 1.
HWY_INLINE float level_of(uint32_t bits) {
  bits = (bits ^ bits >> 16) * 0x7feb352dU;
  bits = (bits ^ bits >> 15) * 0x846ca68bU;
  return static_cast<float>(static_cast<int32_t>(bits >> 8)) * 0x1p-24F;
}
// The low 32 bits of the whole part.
HWY_INLINE uint32_t cell_of(double at) {
  return static_cast<uint32_t>(__builtin_bit_cast(uint64_t, floor(at) + 0x1.8p52));
}
HWY_INLINE float blend_across_cell(float low, float high, double at) {
  const auto t = static_cast<float>(at - floor(at));
  return low + (high - low) * (t * t * t * (10 + t * (6 * t - 15)));
}
constexpr uint32_t kStrideX = 0x9e3779b1U, kStrideY = 0x85ebca77U, kStrideZ = 0xc2b2ae3dU;
HWY_INLINE float noise_in_plane(uint32_t cell, double x, double y) {
  return blend_across_cell(blend_across_cell(level_of(cell), level_of(cell + kStrideX), x),
                           blend_across_cell(level_of(cell + kStrideY), level_of(cell + kStrideX + kStrideY), x), y);
}
// Value noise: a random level at each point whose coordinates are whole, and a smooth blend between them.
HWY_INLINE double noise(double x, double y, double z) {
  const uint32_t cell = cell_of(x) * kStrideX + cell_of(y) * kStrideY + cell_of(z) * kStrideZ + 0x68e31da4U;
  return blend_across_cell(noise_in_plane(cell, x, y), noise_in_plane(cell + kStrideZ, x, y), z);
}

}  // namespace real

namespace {

template <class Rule, class Maths, size_t... Argument>
void apply_to_columns(const double* const* arguments, double* out, size_t count) {
  const std::array<const double*, sizeof...(Argument)> columns{arguments[Argument]...};
#pragma omp simd
  for (size_t i = 0; i < count; ++i) out[i] = Rule()(Maths(), std::get<Argument>(columns)[i]...);
}

template <class Rule, size_t... Argument>
constexpr ExpressionFunction function_of(std::string_view name, Rule, std::index_sequence<Argument...>) {
  return {name, sizeof...(Argument), apply_to_columns<Rule, LibraryMaths, Argument...>,
          apply_to_columns<Rule, VectorMaths, Argument...>};
}

// A row of the table: the result in terms of the arguments `a`, `b` and `c`.
#define PLUNGE_FUNCTION(name, arity, ...)                                                            \
  function_of(                                                                                       \
      name,                                                                                          \
      []<class Maths>(Maths, double a, [[maybe_unused]] double b = 0, [[maybe_unused]] double c = 0) \
          PLUNGE_IN_LOOP -> double { return __VA_ARGS__; },                                          \
      std::make_index_sequence<arity>())

std::span<const ExpressionFunction> function_table() {
  static const std::array table{
      PLUNGE_FUNCTION("+", 2, a + b),
      PLUNGE_FUNCTION("-", 2, a - b),
      PLUNGE_FUNCTION("*", 2, a * b),
      PLUNGE_FUNCTION("/", 2, a / b),
      PLUNGE_FUNCTION("%", 2, a - b * real::floor(a / b)),
      PLUNGE_FUNCTION("^", 2, Maths::pow(a, b)),
      PLUNGE_FUNCTION("<", 2, a < b ? 1 : 0),
      PLUNGE_FUNCTION("<=", 2, a <= b ? 1 : 0),
      PLUNGE_FUNCTION(">", 2, a > b ? 1 : 0),
      PLUNGE_FUNCTION(">=", 2, a >= b ? 1 : 0),
      PLUNGE_FUNCTION("==", 2, a == b ? 1 : 0),
      PLUNGE_FUNCTION("!=", 2, a != b ? 1 : 0),
      PLUNGE_FUNCTION("sin", 1, Maths::sin(a)),
      PLUNGE_FUNCTION("cos", 1, Maths::cos(a)),
      PLUNGE_FUNCTION("tan", 1, Maths::sin(a) / Maths::cos(a)),
      PLUNGE_FUNCTION("asin", 1, Maths::atan2(a, real::sqrt((1 - a) * (1 + a)))),
      PLUNGE_FUNCTION("acos", 1, Maths::atan2(real::sqrt((1 - a) * (1 + a)), a)),
      PLUNGE_FUNCTION("atan", 1, Maths::atan2(a, 1)),
      PLUNGE_FUNCTION("atan2", 2, Maths::atan2(a, b)),
      PLUNGE_FUNCTION("tanh", 1, 1 - 2 / (Maths::exp(2 * a) + 1)),
      PLUNGE_FUNCTION("exp", 1, Maths::exp(a)),
      PLUNGE_FUNCTION("log", 1, Maths::log(a)),
      PLUNGE_FUNCTION("log2", 1, Maths::log2(a)),
      PLUNGE_FUNCTION("log10", 1, Maths::log(a) * std::numbers::log10e),
      PLUNGE_FUNCTION("sqrt", 1, real::sqrt(a)),
      PLUNGE_FUNCTION("hypot", 2, real::sqrt(a * a + b * b)),
      PLUNGE_FUNCTION("abs", 1, real::abs(a)),
      PLUNGE_FUNCTION("sign", 1, a > 0 ? 1 : (a < 0 ? -1 : a)),
      PLUNGE_FUNCTION("floor", 1, real::floor(a)),
      PLUNGE_FUNCTION("ceil", 1, -real::floor(-a)),
      PLUNGE_FUNCTION("round", 1, real::floor(a + 0.5)),
      PLUNGE_FUNCTION("frac", 1, a - real::floor(a)),
      PLUNGE_FUNCTION("min", 2, real::min(a, b)),
      PLUNGE_FUNCTION("max", 2, real::max(a, b)),
      PLUNGE_FUNCTION("clamp", 3, real::clamp(a, b, c)),
      PLUNGE_FUNCTION("mix", 3, a + (b - a) * c),
      PLUNGE_FUNCTION("step", 2, b < a ? 0 : 1),
      PLUNGE_FUNCTION("smoothstep", 3, real::smoothstep(a, b, c)),
      PLUNGE_FUNCTION("if", 3, a == 0 ? c : (__builtin_isnan(a) ? a : b)),
      PLUNGE_FUNCTION("noise", 3, real::noise(a, b, c)),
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
