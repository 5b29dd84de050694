#pragma once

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
};

// Finds where a reference orbit may end.
//
// Rebasing at its end is exact but for the rounding of Z + d, so it may end as soon as the offsets of the deepest view
// are not much smaller than Z. Beside a minibrot that is after one period. It also ends once it is plainly inside the
// set. Both tests need the span of the whole orbit, so the span of each page is made on the way.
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
  // At some index: the least offset of a point on the deepest view's edge, and the derivative by the first value.
  struct Growth {
    FloatExp spread, contraction;
  };

  template <class Run>
  bool summarise_by(const PageValues& values, PageSummary& summary) const;
  template <class Run>
  int64_t extend_run(Run& run, const PageValues& values, int64_t offset, const Growth& growth) const;
  LinearSpan whole_with(const LinearSpan& span) const;
  Growth growth_of(const LinearSpan& whole) const;

  const Formula& formula_;
  FormulaLines lines_;
  FloatExp deepest_, least_offset_;
  bool starts_at_anchor_;
  LinearStep first_step_, last_step_;
  int64_t length_ = 0;
  LinearSpan whole_;
};

}  // namespace plunge
