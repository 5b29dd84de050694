#pragma once

#include "sampler/sweep.h"

namespace plunge {

// How far all points of a disc have come together.
struct SeriesStart {
  Position position;
  Series series;
};

// Lets a whole disc of points skip ahead, for the price of iterating 32 of them.
//
// For a holomorphic formula, d after n steps is a holomorphic function of the point. So the Fourier transform of its
// values round the disc's rim gives its Taylor series, the transform's last terms bound the series' error, and by the
// maximum principle nothing inside has escaped if the rim has not. The rim is iterated with the ordinary kernels until
// the series checkpoints being accurate; each point then starts from the series' value.
class SeriesApproximation {
 public:
  static constexpr size_t kPoints = 32;

  // The front of a disc within the disc of `from`. `origin` is dc at the batch's centre. Adds its work to `work`.
  SeriesStart advance(const BatchContext& context, std::complex<double> origin, const SeriesStart& from,
                      std::complex<double> center, double radius, double& work, const Task& task);

 private:
  struct Snapshot {
    Position position;
    std::array<std::complex<double>, kPoints> values;
    int64_t exponent;
  };

  bool take_move(const BatchContext& context, Position& position);
  void rebase_rest(const Checkpoint& stop);
  void fit_width(const BatchContext& context, double greatest);
  void take_snapshot(const Position& position);
  // Leaves the front alone if no series fits.
  bool fit_snapshot(size_t index, SeriesStart& front) const;

  Patch rim_;
  PointArray lanes_, converted_;
  std::vector<Event> events_;
  std::vector<Snapshot> snapshots_;
};

// Whether lanes that are seeded from the series need wide exponents.
bool needs_wide(const BatchContext& context, const Series& series);

}  // namespace plunge
