#pragma once

#include <span>
#include <vector>

#include "core/base/digest.h"

namespace plunge {

// One smooth rising map from count to palette cycles for a whole zoom, so that a point keeps its colour.
class PhaseCurve {
 public:
  struct CycleGoal {
    double count, cycle;  // Near this count, a cycle should be this many iterations long.
  };

  // The cycle length is the least, over all goals, of the wanted length plus a share of the distance to its count.
  // Away from every goal the phase is thus logarithmic, which keeps the long tail of counts from turning to noise.
  // There must be a goal.
  explicit PhaseCurve(std::vector<CycleGoal> goals);

  // The same, with every cycle so many times as long.
  PhaseCurve lengthened(double factor) const;

  // Goals for a curve whose cycles are as long as `sizes` say at their counts, and change evenly between those. There
  // is about one for each cycle.
  static std::vector<CycleGoal> goals_along(std::span<const CycleGoal> sizes);

  double phase(double count) const;
  double cycle(double count) const;
  // For counts base + offset, the phase less that of `base`. Offsets that are not finite stay as they are.
  void phases(double base, std::span<const float> offsets, std::span<float> phases) const;
  const Digest& digest() const { return digest_; }

  // The piece of the curve from `from` to the next piece: phase + log(1 + growth x (count - from) / cycle) / growth.
  struct Piece {
    double from, phase, cycle, growth;
  };
  // The piece that holds a count, and all later ones. The last has a positive growth.
  std::span<const Piece> pieces_from(double count) const { return {&piece_at(count), pieces_.data() + pieces_.size()}; }

 private:
  const Piece& piece_at(double count) const;

  std::vector<Piece> pieces_;
  Digest digest_;
};

}  // namespace plunge
