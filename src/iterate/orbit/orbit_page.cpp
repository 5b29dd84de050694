#include "iterate/orbit/orbit_page.h"

#include <algorithm>
#include <cassert>

#include "iterate/orbit/bla_builder.h"

namespace plunge {
namespace {

// Squares go this far between checkpoints. Higher powers lose too many digits at a close pass that goes unnoticed, so
// they have one before every step.
constexpr int64_t kLongestRun = 16;
constexpr double kClosePass = 0x1p-8;
// An escaping point repeats its last run in plain doubles, whose rounding this growth must not make visible.
constexpr double kLargestGrowth = 0x1p24;

Checkpoint checkpoint_at(const PageValues& values, int64_t first_index, int64_t offset) {
  return {.index = first_index + offset, .z = values.exact(offset), .exact_folds = values.exact_folds_at(offset)};
}

template <class Run>
void add_checkpoints(const FormulaLines& lines, const PageValues& values, int64_t first_index, BlaBuilder& builder) {
  // A run that is half done also ends at a fairly close pass, which gives groups their natural ends.
  constexpr double kFairlyClosePass = 0.125;
  constexpr bool kHasTerms = std::is_same_v<Run, QuadraticRun>;
  const bool folds = std::ranges::any_of(lines, &FormulaLine::has_abs), has_higher_powers = lines.largest_degree() > 2;
  for (int64_t offset = 0; offset < values.steps();) {
    Run run(lines, first_index + offset + 1);
    NonlinearRun nonlinear;
    double early_end_norm = kFairlyClosePass * kFairlyClosePass;
    const int64_t first = offset, last = std::min(first + kLongestRun, values.steps());
    while (++offset < last) {
      if (has_higher_powers && lines.at(first_index + offset).degree() > 2) break;
      const std::complex<double> z = values.z[offset];
      const double norm = z.real() * z.real() + z.imag() * z.imag();
      if (norm < kClosePass * kClosePass || run.a_norm() > kLargestGrowth * kLargestGrowth) break;
      if (offset - first >= kLongestRun / 2 && norm < early_end_norm) break;
      if (folds && (values.is_tiny(offset) || values.exact_folds_at(offset) != nullptr)) break;
      run.extend(z);
      if constexpr (kHasTerms) nonlinear.extend(z);
      early_end_norm = std::min(early_end_norm, norm / 4);
    }
    builder.append(run.span(), checkpoint_at(values, first_index, offset),
                   kHasTerms ? std::optional(nonlinear.terms()) : std::nullopt);
  }
}

}  // namespace

OrbitPage OrbitPage::build(const Formula& formula, std::shared_ptr<const PageValues> values, size_t number,
                           int64_t first_index) {
  assert(values->steps() > 0);
  OrbitPage page{.values = std::move(values)};
  const size_t first_id = number * kIdsPerPage;
  const FormulaLines lines = formula.lines();
  BlaBuilder builder(lines, page.table, checkpoint_at(*page.values, first_index, 0), first_id, 1);
  if (formula.is_quadratic()) {
    add_checkpoints<QuadraticRun>(lines, *page.values, first_index, builder);
  } else {
    add_checkpoints<GeneralRun>(lines, *page.values, first_index, builder);
  }
  builder.finish();
  // The last checkpoint is known as the next page's first.
  const size_t last_id = first_id + page.table.checkpoints.size() - 1;
  for (Bla& bla : page.table.blas)
    if (bla.target == last_id) bla.target = first_id + kIdsPerPage;
  page.table.checkpoints.shrink_to_fit();
  page.table.blas.shrink_to_fit();
  return page;
}

}  // namespace plunge
