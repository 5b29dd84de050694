#pragma once

#include <vector>

#include "core/base/size.h"
#include "core/base/task.h"
#include "iterate/sampler/samplers.h"

namespace plunge::compose {

// A view, and a dwell that is enough for it.
struct Place {
  View view{};
  int64_t dwell = 1000;
};

// With the skew that `stretch: auto` would give it.
View unsheared_view(const Formula& formula, const Point& center, FloatExp radius, const Task& task);

// The counts of a few points spread over a view, by which it is judged without being drawn. The view's turn is ignored.
class CountGrid {
 public:
  // The points cover `aspect` radii to either side and one radius up and down, so their cells need not be square.
  CountGrid(const Formula& formula, const Place& place, Size size, double aspect, Samplers& samplers, const Task& task);

  Size size() const { return size_; }
  // Not finite inside the set.
  double count(int column, int row) const { return counts_[row * size_.width + column]; }
  // In radii from the view's centre, before its skew.
  std::complex<double> position(int column, int row) const;
  // How far a count lies off the line through those to its left and right, as a second difference. It is small on a
  // smooth slope, however steep, and large where a filament passes. Zero inside the set, and at its edge.
  double bend(int column, int row) const;
  // Whether it is too near the set for a picture of 1080 rows to tell the two apart.
  bool is_crowded(int column, int row) const { return crowded_[row * size_.width + column]; }

  // The shares of points that are beside a filament, crowded, and inside.
  double detail() const;
  double crowding() const;
  double inside_share() const;
  // The count below which this share of the escaped points lie. Zero if none escaped.
  double quantile(double share) const;
  // The rank correlation of the picture with itself after half a turn: 1 for a doubled shape.
  double symmetry() const;
  // The share of the ranks' variance that distance from the centre accounts for: 1 for concentric rings.
  double roundness() const;
  // The mean of the squared positions of the highest counts, over that of their squared lengths. Half its angle is the
  // direction in which the figure is longest, and its length is 0 for a round one.
  std::complex<double> elongation() const;

  static constexpr double kFilamentBend = 0.25;

 private:
  double rank_of(double count) const;

  Size size_;
  double aspect_;
  std::vector<bool> crowded_;
  std::vector<double> counts_, escaped_;  // The second is sorted.
};

}  // namespace plunge::compose
