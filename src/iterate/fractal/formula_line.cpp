#include "iterate/fractal/formula_line.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <numbers>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/numeric/decimal.h"

namespace plunge {
namespace {

// In the order of Opcode::Kind.
constexpr std::array<std::string_view, 8> kOpcodeNames = {"store", "sqr", "mul", "absx", "absy", "negx", "negy", "rot"};
constexpr int kFloatBits = 24;
constexpr double kLargestRotation = 1e6;

float to_float(const Big& value) { return mpfr_get_flt(value.get(), MPFR_RNDN); }

double mean_log_degree(std::span<const FormulaLine> lines) {
  double sum = 0;
  for (const FormulaLine& line : lines) sum += std::log(line.degree());
  return sum / static_cast<double>(lines.size());
}

Opcode parse_rotation(std::string_view word) {
  const bool has_braces = word.starts_with("rot{") && word.ends_with('}');
  const auto degrees = has_braces ? Decimal::parse(trimmed(word.substr(4, word.size() - 5))) : std::nullopt;
  if (!degrees || abs(degrees->to_floatexp()) > kLargestRotation)
    throw InputError(fmt::format("has '{}', but a rotation needs degrees up to {:.0f} in braces, such as rot{{-1.5}}",
                                 excerpt(word), kLargestRotation));
  return Opcode::rotation(to_float(degrees->to_big(kFloatBits)));
}

Opcode parse_opcode(std::string_view word) {
  if (word.starts_with("rot")) return parse_rotation(word);
  if (word == "add") throw InputError("has an 'add' before its end; c is added once, as the last thing in a line");
  const auto* name = std::ranges::find(kOpcodeNames, word);
  if (name == kOpcodeNames.end())
    throw InputError(fmt::format("has the unknown opcode '{}'; {}", excerpt(word),
                                 did_you_mean(word, {kOpcodeNames.begin(), kOpcodeNames.end()})));
  return {static_cast<Opcode::Kind>(name - kOpcodeNames.begin())};
}

}  // namespace

// Through MPFR, as the C library's sine and cosine are not always correctly rounded.
Opcode Opcode::rotation(float degrees) {
  const float radians = degrees * std::numbers::pi_v<float> / 180;
  Big sine(kFloatBits), cosine(kFloatBits);
  mpfr_sin_cos(sine.get(), cosine.get(), Big(radians, kFloatBits).get(), MPFR_RNDN);
  return {.kind = kRot, .degrees = degrees, .turn = {to_float(cosine), to_float(sine)}};
}

struct FormulaLine::ShapeFinder : Shape {
  int stored_degree = 0;
  bool has_multiplied = false, reflected_since_store = false;

  void raise(int more) {
    degree += more, has_multiplied = true;
    if (degree > kLargestDegree) throw InputError(fmt::format("raises z to a power above {}", kLargestDegree));
  }
  void store() { stored_degree = degree, reflected_since_store = only_squares = false; }
  void square() { raise(degree); }
  void multiply_by_stored() { raise(stored_degree), conformal &= !reflected_since_store; }
  template <ComplexPart kPart>
  void fold() {
    negate<kPart>(), folds = true, folds_late |= has_multiplied;
  }
  template <ComplexPart>
  void negate() {
    reflects = reflected_since_store = true;
  }
  void rotate(std::complex<float> /*turn*/) { raise(0), only_squares = false; }
};

FormulaLine::FormulaLine(std::vector<Opcode> opcodes) : opcodes_(std::move(opcodes)) {
  if (opcodes_.size() > kMostOpcodes) throw InputError(fmt::format("has more than {} opcodes", kMostOpcodes));
  const auto first = [this](Opcode::Kind kind) { return std::ranges::find(opcodes_, kind, &Opcode::kind); };
  if (first(Opcode::kMul) < first(Opcode::kStore)) opcodes_.insert(opcodes_.begin(), {Opcode::kStore});
  ShapeFinder finder;
  apply_opcodes(opcodes_, finder);
  shape_ = static_cast<const Shape&>(finder);
}

FormulaLine FormulaLine::parse(std::string_view text) {
  const std::string lower = lower_case(text);
  std::vector<std::string_view> names = words(lower);
  if (!names.empty() && names.back() == "add") names.pop_back();
  std::vector<Opcode> opcodes;
  // One more than the limit is enough to be refused.
  for (size_t i = 0; i < std::min(names.size(), kMostOpcodes + 1); ++i) opcodes.push_back(parse_opcode(names[i]));
  return FormulaLine(std::move(opcodes));
}

std::string FormulaLine::text() const {
  std::string text;
  for (const Opcode& opcode : opcodes_) {
    text += fmt::format("{}{}", text.empty() ? "" : " ", kOpcodeNames.at(opcode.kind));
    if (opcode.kind == Opcode::kRot) text += fmt::format("{{{}}}", opcode.degrees);
  }
  return text.empty() ? "add" : text;
}

void FormulaLine::hash_into(Hasher& hasher) const {
  hasher.add(opcodes_.size());
  for (const Opcode& opcode : opcodes_) hasher.add(opcode.kind, opcode.turn.real(), opcode.turn.imag());
}

FormulaLines::FormulaLines(std::vector<FormulaLine> lines) {
  assert(!lines.empty());
  std::ptrdiff_t period = 1;
  while (std::ssize(lines) % period != 0 || !std::equal(lines.begin() + period, lines.end(), lines.begin())) ++period;
  lines.erase(lines.begin() + period, lines.end());
  const auto tables = std::make_shared<Tables>(Tables{.lines = std::move(lines), .leads = {}});
  tables_ = tables;
  lines_ = tables->lines;
  if (std::ranges::min_element(lines_, {}, &FormulaLine::degree)->degree() == largest_degree()) return;
  const double log_mean = mean_log_degree(lines_);
  double lead = 0;
  for (const FormulaLine& line : lines_) {
    tables->leads.push_back(lead);
    lead += std::log(line.degree()) / log_mean - 1;
  }
  leads_ = tables->leads;
}

bool FormulaLines::operator==(const FormulaLines& other) const { return std::ranges::equal(lines_, other.lines_); }

FormulaLines FormulaLines::from(size_t phase) const {
  std::vector<FormulaLine> lines(begin(), end());
  std::ranges::rotate(lines, lines.begin() + static_cast<std::ptrdiff_t>(phase));
  return FormulaLines(std::move(lines));
}

int FormulaLines::largest_degree() const {
  return std::ranges::max_element(lines_, {}, &FormulaLine::degree)->degree();
}

double FormulaLines::mean_degree() const {
  return has_mixed_degrees() ? std::exp(mean_log_degree(lines_)) : lines_.front().degree();
}

}  // namespace plunge
