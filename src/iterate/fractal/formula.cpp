#include "iterate/fractal/formula.h"

#include <algorithm>
#include <bit>
#include <cassert>

namespace plunge {

FormulaLine Family::line(int power) const {
  assert(power >= 1);
  std::vector<Opcode> opcodes;
  const auto add_if = [&opcodes](bool wanted, Opcode::Kind kind) {
    if (wanted) opcodes.push_back({kind});
  };
  add_if(abs_re_before, Opcode::kAbsX);
  add_if(abs_im_before, Opcode::kAbsY);
  add_if(conjugate, Opcode::kNegY);
  const auto bits = static_cast<unsigned>(power);
  add_if(!std::has_single_bit(bits), Opcode::kStore);
  for (unsigned bit = std::bit_floor(bits) / 2; bit != 0; bit /= 2) {
    opcodes.push_back({Opcode::kSqr});
    add_if((bits & bit) != 0, Opcode::kMul);
  }
  add_if(abs_re_after, Opcode::kAbsX);
  add_if(abs_im_after, Opcode::kAbsY);
  return FormulaLine(std::move(opcodes));
}

Formula Formula::of(FormulaLines lines, std::optional<Point> julia) {
  assert(lines.largest_degree() >= 2);
  Formula formula{.power = lines.mean_degree(), .julia = std::move(julia)};
  const auto* named = std::ranges::find_if(kFamilies, [&lines](const Family& family) {
    return lines.size() == 1 && family.line(lines[0].degree()) == lines[0];
  });
  if (named == kFamilies.end())
    formula.hybrid = std::move(lines);
  else
    formula.family = *named;
  return formula;
}

FormulaLines Formula::lines() const {
  assert(perturbable());
  return is_hybrid() ? hybrid : FormulaLines({family.line(static_cast<int>(power))});
}

Formula Formula::from_phase(size_t phase) const {
  Formula formula = *this;
  if (phase > 0) formula.hybrid = hybrid.from(phase);
  return formula;
}

bool Formula::has_abs() const { return family.has_abs() || std::ranges::any_of(hybrid, &FormulaLine::has_abs); }

bool Formula::holomorphic() const {
  return family.holomorphic() && std::ranges::all_of(hybrid, &FormulaLine::holomorphic);
}

Formula::Band Formula::band_of(double count) const {
  const double place = count + count_lag();
  if (!hybrid.has_mixed_degrees()) return {place - std::floor(place), power};
  // The bands repeat with the lines, and step n + 1 begins at 1 + n + count_lead(n).
  const auto lines = static_cast<double>(hybrid.size());
  const double within = place - 1 - std::floor((place - 1) / lines) * lines;
  const auto start = [this](int64_t n) { return static_cast<double>(n) + hybrid.count_lead(n); };
  int64_t n = 0;
  while (n + 1 < std::ssize(hybrid) && start(n + 1) <= within) ++n;
  const double share = (within - start(n)) / std::max(start(n + 1) - start(n), 1e-9);
  // A line of degree 1 has no band.
  do ++n;
  while (hybrid.at(n).degree() == 1);
  return {std::clamp(share, 0.0, 1.0), static_cast<double>(hybrid.at(n).degree())};
}

void Formula::hash_into(Hasher& hasher) const {
  if (is_hybrid()) {
    hasher.add("hybrid", hybrid.size());
    for (const FormulaLine& line : hybrid) hasher.add(line);
  } else {
    hasher.add(family.name, power);
  }
  hasher.add(julia.has_value(), julia.value_or(Point()));
}

}  // namespace plunge
