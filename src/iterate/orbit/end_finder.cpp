#include "iterate/orbit/end_finder.h"

#include <cassert>
#include <utility>

namespace plunge {
namespace {

// The orbit ends where the deepest view has spread to 1/64 of |Z|. Rebasing there costs a point 6 of its 53 bits.
constexpr double kLargestRebaseLoss = 64;
// A settled orbit ends at a pass whose rounding is within this factor of the least.
constexpr double kRoundingSlack = 16;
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
  has_settled_ |= summary.settles_at > 0;
  newer_rounding_ = std::min(newer_rounding_, summary.least_rounding);
  if (length_ < 2 * renewed_at_) return;
  older_rounding_ = std::exchange(newer_rounding_, kHuge);
  renewed_at_ = length_;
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

FloatExp EndFinder::rounding_at(const PageValues& values, int64_t offset) const {
  const ComplexExp z = values.exact(offset);
  const FloatExp size = abs(z.re) + abs(z.im);
  FloatExp rounding = size;
  for (int i = 1; i < lines_.at(length_ + offset).degree(); ++i) rounding = rounding * size;
  return rounding;
}

FloatExp EndFinder::least_rounding(const PageValues& values, int64_t last) const {
  FloatExp least = kHuge;
  const auto phases = static_cast<int64_t>(lines_.size());
  for (int64_t first = 1; first <= std::min(phases, last); ++first) {
    double closest = HUGE_VAL;
    for (int64_t offset = first; offset <= last; offset += phases) {
      const double size = std::abs(values.z[offset].real()) + std::abs(values.z[offset].imag());
      if (size > closest) continue;
      closest = size;
      least = std::min(least, rounding_at(values, offset));
    }
  }
  return least;
}

bool EndFinder::summarise(const PageValues& values, PageSummary& summary) const {
  assert(values.steps() > 0);
  if (summarise_up_to(values.steps(), values, summary)) return true;
  summary.least_rounding = least_rounding(values, summary.steps);
  if (!has_settled_ && summary.settles_at == 0) return false;
  const FloatExp allowed = std::min({older_rounding_, newer_rounding_, summary.least_rounding}) * kRoundingSlack;
  for (int64_t offset = std::max<int64_t>(1, summary.settles_at); offset <= values.steps(); ++offset) {
    if (rounding_at(values, offset) > allowed) continue;
    summarise_up_to(offset, values, summary);
    return true;
  }
  return false;
}

// Returns whether the view spreads, and then goes no further than that.
bool EndFinder::summarise_up_to(int64_t last, const PageValues& values, PageSummary& summary) const {
  const bool spreads = formula_.is_quadratic() ? summarise_by<QuadraticRun>(last, values, summary)
                                               : summarise_by<GeneralRun>(last, values, summary);
  const auto& folds = values.exact_folds;
  if (!folds.empty() && folds.begin()->first < summary.steps) summary.folds_at = folds.begin()->first;
  return spreads;
}

// Runs in doubles, as long as they can be, are joined in floatexp. The tests are made at their joints.
template <class Run>
bool EndFinder::summarise_by(int64_t last, const PageValues& values, PageSummary& summary) const {
  // The page's first step is exact, and so leaves an empty span.
  summary = {.steps = 1, .last = values.exact(1)};
  for (;;) {
    const LinearStep step = LinearStep::at(lines_.at(length_ + summary.steps), summary.last);
    const Growth growth = growth_of(whole_with(summary.span));
    const FloatExp slope = step.derivative.norm();
    if (growth.spread * kLargestRebaseLoss >= abs(summary.last)) return true;
    const bool was_settled = has_settled_ || summary.settles_at > 0;
    if (!was_settled && has_settled(growth.contraction * slope, length_ + summary.steps))
      summary.settles_at = summary.steps;
    if (summary.steps == last) return false;
    Run run(lines_, length_ + summary.steps + 1);
    const FloatExp contraction = was_settled ? kHuge : growth.contraction * slope;
    summary.steps = extend_run(run, values, {summary.steps + 1, last}, {growth.spread * slope, contraction});
    summary.last = values.exact(summary.steps);
    summary.span = joined(summary.span, step, run.span());
  }
}

// Adds the steps from these offsets, until doubles no longer serve or a test may pass. `growth` is that at the first.
// Returns the offset that it reached.
template <class Run>
int64_t EndFinder::extend_run(Run& run, const PageValues& values, Range offsets, const Growth& growth) const {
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
  int64_t offset = offsets.first;
  for (; offset < offsets.end; ++offset) {
    const std::complex<double> z = values.z[offset];
    const double norm = z.real() * z.real() + z.imag() * z.imag(), a = run.a_norm(), b = run.b_norm();
    if (norm <= per_a * a + per_b * b + least_norm || a < least_a || a + b > kLargestNormInRun) break;
    if (norm > 64 || (folds && values.is_tiny(offset))) break;
    run.extend(z);
  }
  return offset;
}

}  // namespace plunge
