#include "authoring/import/lines.h"

#include <fmt/format.h>

#include "core/base/error.h"

namespace plunge {
namespace {

// Angles are in 2^-32 of a turn, so that they wrap by themselves and every opcode but a rotation is exact.
struct WrappingAngle {
  static constexpr uint32_t kHalf = 1U << 31, kQuarter = 1U << 30;
  uint32_t angle, stored = 0;

  void store() { stored = angle; }
  void square() { angle *= 2; }
  void multiply_by_stored() { angle += stored; }
  template <ComplexPart kPart>
  void fold() {
    if (kPart == kRe ? angle - kQuarter < kHalf : angle > kHalf) negate<kPart>();
  }
  template <ComplexPart kPart>
  void negate() {
    angle = (kPart == kRe ? kHalf : 0) - angle;
  }
  static void rotate(std::complex<float> /*turn*/) {}  // Lines that rotate are not compared.
};

uint32_t angle_after(const FormulaLine& line, uint32_t angle) {
  WrappingAngle z{angle};
  apply_opcodes(line.opcodes(), z);
  return z.angle;
}

// Lines of one degree can differ only in what they do to z's angle, and that is linear between a few hundred folds.
bool act_alike(const FormulaLine& a, const FormulaLine& b) {
  constexpr uint32_t kProbes = 1021;
  for (uint32_t i = 0; i < kProbes; ++i) {
    const uint32_t angle = UINT32_MAX / kProbes * i + 1;
    if (angle_after(a, angle) != angle_after(b, angle)) return false;
  }
  return true;
}

FormulaLine plainest(const FormulaLine& line) {
  if (std::ranges::count(line.opcodes(), Opcode::kRot, &Opcode::kind) > 0 || line.degree() < 2) return line;
  for (const Family& family : kFamilies)
    if (FormulaLine named = family.line(line.degree()); act_alike(line, named)) return named;
  return line;
}

}  // namespace

std::string fold_opcodes(StatedFolds folds) {
  return fmt::format("{}{}{}{}", folds.abs_re ? "absx " : "", folds.abs_im ? "absy " : "",
                     folds.negate_re ? "negx " : "", folds.negate_im ? "negy " : "");
}

std::string power_opcodes(int power) { return power == 1 ? "" : kFamilies[0].line(power).text() + " "; }

FormulaLine read_line(std::string_view opcodes, const Record& source) {
  try {
    return FormulaLine::parse(opcodes);
  } catch (const InputError& error) {
    refuse_formula(source, fmt::format("one that {}", error.what()));
  }
}

Formula formula_of_opcodes(const std::vector<std::string>& lines, const Record& source) {
  if (lines.empty()) return {};
  if (lines.size() > kMostLines) refuse_formula(source, fmt::format("a hybrid of more than {} lines", kMostLines));
  std::vector<FormulaLine> parsed;
  parsed.reserve(lines.size());
  for (const std::string& text : lines) parsed.push_back(plainest(read_line(text, source)));
  FormulaLines hybrid(std::move(parsed));
  if (hybrid.largest_degree() < 2) refuse_formula(source, "one that never raises z to a power");
  return Formula::of(std::move(hybrid));
}

void refuse_formula(const Record& value, std::string_view what) {
  value.fail(fmt::format("asks for a formula that plunge lacks: {}", what));
}

}  // namespace plunge
