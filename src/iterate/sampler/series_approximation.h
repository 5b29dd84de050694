#pragma once

#include "core/base/task.h"
#include "iterate/sampler/batch_context.h"
#include "iterate/sampler/cycles.h"

namespace plunge {

// Where the points of a disc start to be iterated one by one, and their offsets there.
struct SeriesStart {
  Position position;
  Series series;
  bool is_inside = false;  // The whole disc is proven to be, and needs no iterating.
};

// Series approximation (K. I. Martin, "Superfractalthing Maths", 2013): lets a whole disc of points skip their first
// iterations, here for the price of iterating 32 points.
//
// For a holomorphic formula, d after n steps is a power series a_0 + a_1 t + ... in the position t within the unit
// disc. By Cauchy's formula, a_k is the mean of d(t) / t^k round the disc's rim. So a Fourier transform of the values
// on the rim gives the series, its last terms bound the error, and by the maximum principle nothing inside has escaped
// if the rim has not. The rim is iterated with the ordinary kernels until the series stops being accurate.
class SeriesApproximation {
 public:
  static constexpr size_t kPoints = 32;

  SeriesApproximation(const BatchContext& context, const Task& task)
      : context_(context.without_tangents()), task_(task) {}

  // The latest start for a disc that lies within the disc of `from`; just `from` if the formula is not holomorphic.
  // `earlier`, if given, holds starts up to `from` and gains those on the way. Only the first of them is more than an
  // orbit's tail before the result.
  SeriesStart advance(const SeriesStart& from, std::complex<double> center, double radius,
                      std::vector<SeriesStart>* earlier);
  // The work so far, in steps of one point in doubles.
  double work() const { return work_; }

 private:
  struct Snapshot {
    Position position;
    std::array<std::complex<double>, kPoints> values;
    int64_t exponent;
  };

  void seed_rim(const SeriesStart& from, std::complex<double> center, double radius);
  bool collect_snapshots();
  bool take_move();
  const Bla* longest_bla();
  void rebase_rest(const Checkpoint& checkpoint);
  void convert_numbers();
  bool has_settled_on_cycle();
  bool proves_rim_inside(double work);
  void take_snapshot();
  // Leaves the start alone if no series fits.
  bool fit_snapshot(size_t index, SeriesStart& start) const;
  void fit_latest_possible(SeriesStart& start) const;

  BatchContext context_;
  const Task& task_;
  Patch rim_;
  PointArray points_, converted_;
  Position position_{};
  SavedOffset saved_;  // One point of the rim, at the start of an earlier lap.
  uint64_t laps_ = 0;
  std::vector<Event> events_;
  std::vector<const Bla*> blas_;
  std::vector<Snapshot> snapshots_;
  double work_ = 0;
};

// Whether points that are seeded from the series need floatexp.
bool needs_floatexp(const BatchContext& context, const Series& series);

}  // namespace plunge
