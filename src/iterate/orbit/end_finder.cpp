#include "iterate/orbit/end_finder.h"

#include <cassert>

namespace plunge {
namespace {

// The orbit ends where the deepest view has spread to 1/64 of |Z|. Rebasing there costs a point 6 of its 53 bits.
constexpr double kLargestRebaseLoss = 64;
// A pixel is about this many octaves below the radius.
constexpr int64_t kPixelOctaves = 12;
// A run in doubles keeps its norms between this and its inverse, and one step changes them by less.
constexpr double kLargestNormInRun = 0x1p400;

}  // namespace

EndFinder::EndFinder(const Formula& formula, FloatExp deepest, const ComplexExp& start, bool starts_at_anchor)
    : formula_(formula),
      lines_(formula.lines()),
      deepest_(deepest),
      least_offset_(least_offset(formula, deepest)),
      starts_at_anchor_(starts_at_anchor),
      first_step_(LinearStep::at(lines_[0], start)) {}

// Crossing a Julia set's critical point raises a pixel's offset to the power.
FloatExp EndFinder::least_offset(const Formula& formula, FloatExp deepest) {
  const int64_t exponent = std::min<int64_t>(0, deepest.exponent());
  return {1, formula.julia ? (exponent - kPixelOctaves) * static_cast<int64_t>(formula.largest_power()) : exponent};
}

void EndFinder::append(const PageSummary& summary) {
  whole_ = whole_with(summary.span);
  length_ += summary.steps;
  last_step_ = LinearStep::at(lines_.at(length_), summary.last);
}

LinearSpan EndFinder::whole_with(const LinearSpan& span) const {
  return length_ == 0 ? span : joined(whole_, last_step_, span);
}

EndFinder::Growth EndFinder::growth_of(const LinearSpan& whole) const {
  if (!formula_.julia) return {(whole.a + whole.b).least_stretch() * deepest_, whole.a.norm()};
  const FloatExp past_critical_point = whole.a.least_stretch() * least_offset_;
  if (!starts_at_anchor_) return {past_critical_point, whole.a.norm()};
  return {std::max((whole.a * first_step_.derivative).least_stretch() * deepest_, past_critical_point),
          whole.a.norm() / least_offset_};
}

bool EndFinder::summarise(const PageValues& values, PageSummary& summary) const {
  assert(values.steps() > 0);
  return formula_.is_quadratic() ? summarise_by<QuadraticRun>(values, summary)
                                 : summarise_by<GeneralRun>(values, summary);
}

// Runs in doubles, as long as they can be, are joined in floatexp. The end is looked for at their joints.
template <class Run>
bool EndFinder::summarise_by(const PageValues& values, PageSummary& summary) const {
  // The page's first step is exact, and so leaves an empty span.
  summary = {.steps = 1, .last = values.exact(1)};
  for (;;) {
    const LinearStep step = LinearStep::at(lines_.at(length_ + summary.steps), summary.last);
    const Growth growth = growth_of(whole_with(summary.span));
    const FloatExp slope = step.derivative.norm();
    if (growth.spread * kLargestRebaseLoss >= abs(summary.last)) return true;
    if (has_settled(growth.contraction * slope, length_ + summary.steps)) return true;
    if (summary.steps == values.steps()) return false;
    Run run(lines_, length_ + summary.steps + 1);
    summary.steps = extend_run(run, values, summary.steps + 1, {growth.spread * slope, growth.contraction * slope});
    summary.last = values.exact(summary.steps);
    summary.span = joined(summary.span, step, run.span());
  }
}

// Adds the steps from `offset` on, until doubles no longer serve or the orbit may be at its end. `growth` is that at
// `offset`. Returns the offset that it reached.
template <class Run>
int64_t EndFinder::extend_run(Run& run, const PageValues& values, int64_t offset, const Growth& growth) const {
  const auto squared = [](FloatExp value) { return std::min(value * value, FloatExp(kLargestNormInRun)).to_double(); };
  // The spread is at most |A| spread + |B| dc, and the square of a sum is at most twice the sum of the squares.
  const FloatExp dc = formula_.julia ? 0 : deepest_;
  const double per_a = 2 * squared((growth.spread + dc) * kLargestRebaseLoss),
               per_b = 2 * squared(dc * kLargestRebaseLoss);
  const auto longest = static_cast<double>(length_ + values.steps());
  const double least_a =
      std::clamp(squared(kSettledContraction / (growth.contraction * longest * longest)), 1 / kLargestNormInRun, 1.0);
  const double least_norm = std::pow(kLargestNormInRun, -1 / (formula_.largest_power() - 1));
  const bool folds = formula_.has_abs();
  for (const int64_t last = values.steps(); offset < last; ++offset) {
    const std::complex<double> z = values.z[offset];
    const double norm = z.real() * z.real() + z.imag() * z.imag(), a = run.a_norm(), b = run.b_norm();
    if (norm <= per_a * a + per_b * b + least_norm || a < least_a || a + b > kLargestNormInRun) break;
    if (norm > 64 || (folds && values.is_tiny(offset))) break;
    run.extend(z);
  }
  return offset;
}

}  // namespace plunge
