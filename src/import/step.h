#pragma once

#include <optional>

#include "fractal/formula.h"

namespace plunge {

// One iteration, put together from the small operations in which Kalles Fraktaler and Fraktaler 3 write formulas.
class Step {
 public:
  // Takes magnitudes, and then changes signs.
  void fold(bool abs_re, bool abs_im, bool negate_re, bool negate_im);
  void raise(double exponent);
  void store();
  void multiply_by_stored();

  // Nothing unless plunge has a formula that does the same.
  std::optional<Formula> formula() const;

 private:
  struct Fold {
    bool abs_re = false, abs_im = false, negate_re = false, negate_im = false;

    bool operator==(const Fold&) const = default;
  };

  Fold before_{}, after_{};
  double power_ = 1, stored_power_ = 0;
  bool plain_ = true;  // Still a fold, a power and a fold.
};

}  // namespace plunge
