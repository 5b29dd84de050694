#include <fmt/format.h>

#include <bit>
#include <complex>
#include <numbers>

#include "authoring/import/location.h"
#include "core/base/text.h"

namespace plunge {
namespace {

// The types that take any power.
constexpr std::array<std::string_view, 5> kNamedTypes = {"mandelbrot", "burning_ship", "buffalo", "celtic", "tricorn"};

// Each of these has one power. In types 23 to 26 and 34 to 39, the folds lie between two squarings.
constexpr auto kOpcodeTypes = std::to_array<std::pair<int, std::string_view>>({
    {5, "negy sqr absx"},
    {6, "absx negy sqr"},
    {7, "absy negy sqr"},
    {8, "absx negy sqr absx"},
    {9, "absy negy sqr absx"},
    {10, "absx store sqr mul absy negy"},
    {11, "absx store sqr mul"},
    {12, "absy store sqr mul"},
    {13, "store sqr mul absy"},
    {15, "absy sqr sqr"},
    {16, "absx sqr sqr"},
    {17, "absx negy sqr sqr"},
    {18, "absy sqr sqr absx"},
    {19, "absx sqr sqr absx"},
    {20, "absx negy sqr sqr absx"},
    {21, "sqr sqr absy"},
    {22, "negy sqr sqr absx"},
    {23, "sqr absx negy sqr"},
    {24, "sqr absx sqr"},
    {25, "sqr absx negy sqr absx"},
    {26, "sqr absx sqr absx"},
    {27, "absx store sqr sqr mul"},
    {28, "absx negy store sqr sqr mul"},
    {29, "negy store sqr sqr mul absx"},
    {30, "absx store sqr sqr mul absy negy"},
    {33, "store absx absy mul sqr"},
    {34, "absy sqr absx sqr"},
    {35, "absx sqr absx negy sqr"},
    {36, "absx sqr absx sqr"},
    {37, "absy sqr absx sqr absx"},
    {38, "absx sqr absx negy sqr absx"},
    {39, "absx sqr absx sqr absx"},
    {40, "store absx absy mul store sqr mul"},
    {51, "sqr store absx absy mul"},
    {54, "store absx absy mul"},
    {55, "store absx absy sqr mul"},
    {56, "store absx absy mul mul"},
    {58, "store absx absy mul sqr"},
    {59, "store absx absy mul mul mul"},
    {60, "store absx absy sqr sqr mul"},
    {62, "store absx absy sqr mul mul mul"},
    {63, "store absx absy mul mul mul mul"},
    {65, "store absx absy sqr mul sqr"},
    {66, "store absx absy mul store sqr mul"},
    {67, "store absx absy mul mul sqr"},
    {68, "store absx absy mul mul mul mul mul"},
});

// What the other types are called. A name also covers the types between the row before and its own.
constexpr auto kOtherTypes = std::to_array<std::pair<int, std::string_view>>({
    {14, "Cubic Quasi Perpendicular"},
    {31, "5th Quasi Perpendicular"},
    {32, "5th Quasi Heart"},
    {41, "HPDZ Buffalo"},
    {50, "one of TheRedshiftRider's sums"},
    {53, "General Quadratic"},
    {57, "Mothbrot 1x3"},
    {61, "Mothbrot 2x3"},
    {64, "Mothbrot 1x5"},
    {70, "Abs General Quadratic"},
    {71, "Omnibrot"},
    {73, "Hidden Mandelbrot"},
    {74, "Polarbrot"},
    {79, "a Mandelbrot Variation"},
    {83, "Simon 0139-C"},
    {86, "a Cubic Quasi Perpendicular"},
    {90, "a Quintic Quasi Perpendicular or Heart"},
    {91, "Separated Perpendicular"},
    {92, "Exponential Mandelbrot"},
    {93, "Cosbrot"},
    {94, "Sinbrot"},
    {95, "Talis"},
    {96, "Newton Mandelbrot"},
    {102, "a Nova"},
});

// The error of a single-precision rotation, about 1e-7, stays well within a pixel down to this radius.
constexpr double kSmallestTurnedRadius = 1e-3;

// The general quadratics scale Im z^2, or its magnitude, by FactorAR, and add x^2 times FactorAI.
std::optional<std::string> general_quadratic(int64_t type, const Record& file) {
  constexpr int64_t kPlain = 52, kFolded = 69;
  if (type != kPlain && type != kFolded) return std::nullopt;
  const double factor = file["FactorAR"].number(1);
  if (std::abs(factor) != 1 || file["FactorAI"].number(0) != 0) return std::nullopt;
  return "sqr " + fold_opcodes({.abs_im = type == kFolded, .negate_im = factor < 0});
}

Formula read_kalles_type(const Record& file) {
  const Record number = file["FractalType"];
  const int64_t type = number.whole(0, -1'000'000, 1'000'000);
  if (type >= 0 && type < std::ssize(kNamedTypes))
    return {family_named(kNamedTypes.at(type)), read_formula_power(file["Power"])};
  for (const auto& [listed, opcodes] : kOpcodeTypes)
    if (listed == type) return formula_of_opcodes({std::string(opcodes)}, number);
  if (const auto opcodes = general_quadratic(type, file)) return formula_of_opcodes({*opcodes}, number);
  for (const auto& [last, name] : kOtherTypes)
    if (type >= 0 && type <= last) refuse_formula(number, fmt::format("type {}, {}", type, name));
  refuse_formula(number, fmt::format("type {}, which it does not know", type));
}

// factor x folds(z)^power. Kalles Fraktaler calls it an operator.
struct KallesTerm {
  StatedFolds folds;
  int power;
  std::complex<double> factor;
};

std::string repeated(std::string_view opcode, int times) {
  std::string text;
  for (int i = 0; i < times; ++i) text += opcode;
  return text;
}

// The product of two terms, less their factors. With only one stored copy, `second` must come from `first` by folding,
// and its odd powers must be shared with `first`, unless it only changes signs.
std::optional<std::string> product_opcodes(const KallesTerm& first, const KallesTerm& second) {
  const StatedFolds &a = first.folds, &b = second.folds;
  if ((a.abs_re && !b.abs_re) || (a.abs_im && !b.abs_im)) return std::nullopt;
  StatedFolds change{.abs_re = a.abs_re != b.abs_re, .abs_im = a.abs_im != b.abs_im};
  change.negate_re = b.negate_re != (a.negate_re && !change.abs_re);
  change.negate_im = b.negate_im != (a.negate_im && !change.abs_im);
  const std::string start = fold_opcodes(a) + "store ";
  if (!change.abs_re && !change.abs_im) {
    // An even power forgets a half turn, and keeps only whether z was mirrored.
    if (second.power % 2 == 0) change = {.negate_im = change.negate_re != change.negate_im};
    return start + power_opcodes(second.power) + fold_opcodes(change) + repeated("mul ", first.power);
  }
  const int squarings = std::countr_zero(static_cast<unsigned>(second.power)), odd = second.power >> squarings;
  if (first.power % odd != 0) return std::nullopt;
  return start + fold_opcodes(change) + repeated("sqr ", squarings) + repeated("mul ", first.power / odd) +
         power_opcodes(odd);
}

// Reads "LOOP_START/STANZA/...". A stanza is "REPEATS|LINE|...", whose lines run in turn before c is added, and a line
// is "TERM;TERM;MODE".
class KallesHybridReader {
 public:
  KallesHybridReader(const Record& source, Location& location) : source_(source), location_(location) {}

  Formula read() {
    const std::string text = source_.text();
    const std::vector<std::string_view> stanzas = words(text, "/");
    if (stanzas.size() < 2) malformed();
    if (whole(stanzas[0]) != 0) refuse("first steps that never repeat (a loop start above 0)");
    std::vector<std::string> lines;
    for (size_t i = 1; i < stanzas.size() && lines.size() <= kMostLines; ++i) {
      const std::vector<std::string_view> parts = words(stanzas[i], "|");
      if (parts.size() < 2) malformed();
      const size_t repeats = whole(parts[0]);
      if (repeats == 0) malformed();
      std::string opcodes;
      for (size_t j = 1; j < std::min(parts.size(), kMostOpcodes); ++j) opcodes += line_opcodes(parts[j]);
      if (parts.size() > kMostOpcodes) refuse("too many lines in a step");
      lines.insert(lines.end(), stanzas.size() == 2 ? 1 : std::min(repeats, kMostLines + 1), opcodes);
    }
    return formula_of_opcodes(lines, source_);
  }

 private:
  enum Mode { kAdd, kSubtract, kMultiply, kDivide };

  [[noreturn]] void malformed() const {
    source_.must_be("a hybrid formula, such as 0/1|0,0,0,0,2,1,0;0,0,0,0,0,0,0;0");
  }
  [[noreturn]] void refuse(std::string_view what) const {
    refuse_formula(source_, fmt::format("a hybrid with {}", what));
  }

  size_t whole(std::string_view text) const {
    const std::vector<double> numbers = numbers_in(text, " ");
    if (numbers.size() != 1 || numbers[0] < 0 || numbers[0] != std::floor(numbers[0])) malformed();
    return static_cast<size_t>(std::min(numbers[0], 1e9));
  }

  KallesTerm term(std::string_view text) const {
    const std::vector<double> n = numbers_in(text, ", ");
    if (n.size() != 7) malformed();
    if (n[4] < 0 || n[4] > kLargestDegree || n[4] != std::floor(n[4]))
      refuse(fmt::format("the power {:g}; its powers must be whole, and at most {}", n[4], kLargestDegree));
    return {{n[0] != 0, n[1] != 0, n[2] != 0, n[3] != 0}, static_cast<int>(n[4]), {n[5], n[6]}};
  }

  std::string line_opcodes(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ';');
    if (parts.size() != 3 || whole(parts[2]) > kDivide) malformed();
    const KallesTerm one = term(parts[0]), two = term(parts[1]);
    const size_t mode = whole(parts[2]);
    if (mode == kAdd || mode == kSubtract) {
      if (two.factor == 0.0) return term_opcodes(one, one.factor);
      if (one.factor != 0.0) refuse("a sum of two terms");
      return term_opcodes(two, mode == kAdd ? two.factor : -two.factor);
    }
    if (mode == kDivide) {
      if (two.power != 0 || two.factor == 0.0) refuse("a quotient");
      return term_opcodes(one, one.factor / two.factor);
    }
    const std::complex<double> factor = one.factor * two.factor;
    if (one.power == 0 || two.power == 0) return term_opcodes(one.power == 0 ? two : one, factor);
    for (const auto& opcodes : {product_opcodes(one, two), product_opcodes(two, one)})
      if (opcodes) return *opcodes + factor_opcodes(factor);
    refuse("a product that needs two stored copies of z");
  }

  std::string term_opcodes(const KallesTerm& term, std::complex<double> factor) {
    if (term.power == 0) refuse("a line that is a constant");
    return fold_opcodes(term.folds) + power_opcodes(term.power) + factor_opcodes(factor);
  }

  std::string factor_opcodes(std::complex<double> factor) {
    if (factor == 1.0) return "";
    if (factor == -1.0) return "negx negy ";
    const std::string named = fmt::format("the factor {:g}{:+g}i", factor.real(), factor.imag());
    if (!(std::abs(std::abs(factor) - 1) < 1e-6)) refuse(named + ", whose size is not 1");
    if (location_.view.radius() < kSmallestTurnedRadius)
      refuse(named + ", which a rotation in single precision cannot match at this depth");
    const std::string warning = named + " of its formula is rounded to single precision, which moves deeper places";
    if (std::ranges::count(location_.warnings, warning) == 0) location_.warnings.push_back(warning);
    return fmt::format("rot{{{:.9g}}} ", std::arg(factor) * 180 / std::numbers::pi);
  }

  const Record& source_;
  Location& location_;
};

}  // namespace

Formula read_kalles_formula(const Record& file, Location& location) {
  for (const char* seed : {"SeedR", "SeedI"})
    if (file[seed].decimal("0") != Decimal()) refuse_formula(file[seed], "one whose z does not start at 0");
  const Record hybrid = file["HybridFormula"];
  if (file["UseHybridFormula"].flag()) return KallesHybridReader(hybrid, location).read();
  Formula formula = read_kalles_type(file);
  // Its built-in cubic Mandelbar is -conj(z)^3 + c, unlike the hybrid that it offers for that type. This stays a
  // tricorn, as earlier releases drew it, so that their renders resume.
  if (formula.family.conjugate && formula.power == 3)
    location.warnings.emplace_back(
        "Kalles Fraktaler's own cubic Mandelbar lies at 45 degrees to this tricorn; if the view differs, write "
        "'fractal: {hybrid: [{opcodes: negx sqr mul}]}'");
  return formula;
}

}  // namespace plunge
