#pragma once

#include "core/base/size.h"
#include "iterate/orbit/linear_span.h"
#include "iterate/orbit/page_values.h"

namespace plunge {

// Whether an orbit has settled on an attracting cycle, given its derivative by its own first value. One that creeps
// past a parabolic point and then escapes contracts too, but by no more than the square of its steps.
inline constexpr double kSettledContraction = 0x1p-20;
inline bool has_settled(FloatExp derivative, int64_t steps) {
  return derivative * static_cast<double>(steps) * static_cast<double>(steps) < kSettledContraction;
}

// What a page adds to the part of an orbit that is always in memory.
struct PageSummary {
  int64_t steps = 0;
  ComplexExp last{};
  LinearSpan span{};
  // The least that rounding one of its values does to the next: |Z|^degree. Zero if that is not known.
  FloatExp least_rounding{};
  int64_t settles_at = 0;  // The offset at which the orbit is first seen to have settled, if that is in this page.
  int64_t folds_at = -1;   // That of its first step with exact folds.
};

// Finds where a reference orbit may end.
//
// Rebasing at its end is exact but for the rounding of Z + d, so it may end as soon as the offsets of the deepest view
// are not much smaller than Z. Beside a minibrot that is after one period.
//
// An orbit that has settled on a cycle never spreads so far, and must end where rounding is harmless for another
// reason. At the cycle's closest pass to zero, it changes the next value by 2^-53 |Z|^degree, and |Z|^degree is at most
// about the size of the minibrot. Anywhere else on the cycle it would throw points out of any minibrot below 1e-16.
//
// Both tests need the span of the whole orbit, so the span of each page is made on the way.
class EndFinder {
 public:
  // `start` is the first value, which for a Julia set's own points is not the critical point.
  EndFinder(const Formula& formula, FloatExp deepest, const ComplexExp& start, bool starts_at_anchor);

  // The least offset that matters in a view of that radius, after a step.
  static FloatExp least_offset(const Formula& formula, FloatExp deepest);

  // Summarises the next page, up to the orbit's end if that lies in it. Returns whether it does.
  bool summarise(const PageValues& values, PageSummary& summary) const;
  void append(const PageSummary& summary);
  // How much the pages so far stretch an offset.
  FloatExp stretch() const { return whole_.a.norm(); }

 private:
  static inline const FloatExp kHuge{1, 1024};

  // At some index: the least offset of a point on the deepest view's edge, and the derivative by the first value.
  struct Growth {
    FloatExp spread, contraction;
  };

  bool summarise_up_to(int64_t last, const PageValues& values, PageSummary& summary) const;
  template <class Run>
  bool summarise_by(int64_t last, const PageValues& values, PageSummary& summary) const;
  template <class Run>
  int64_t extend_run(Run& run, const PageValues& values, Range offsets, const Growth& growth) const;
  FloatExp rounding_at(const PageValues& values, int64_t offset) const;
  FloatExp least_rounding(const PageValues& values, int64_t last) const;
  LinearSpan whole_with(const LinearSpan& span) const;
  Growth growth_of(const LinearSpan& whole) const;

  const Formula& formula_;
  FormulaLines lines_;
  FloatExp deepest_, least_offset_;
  bool starts_at_anchor_;
  LinearStep first_step_, last_step_;
  int64_t length_ = 0;
  LinearSpan whole_;
  bool has_settled_ = false;
  // The least roundings before and since `renewed_at_`. Together they cover at least the later half of the orbit, and
  // so the closest pass of any cycle that it has settled on.
  FloatExp older_rounding_ = kHuge, newer_rounding_ = kHuge;
  int64_t renewed_at_ = 0;
};

}  // namespace plunge
