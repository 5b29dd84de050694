#include "import/step.h"

#include "import/location.h"

namespace plunge {

void Step::fold(bool abs_re, bool abs_im, bool negate_re, bool negate_im) {
  if (!abs_re && !abs_im && !negate_re && !negate_im) return;
  Fold& fold = power_ == 1 ? before_ : after_;
  fold = {fold.abs_re || abs_re, fold.abs_im || abs_im, (fold.negate_re && !abs_re) != negate_re,
          (fold.negate_im && !abs_im) != negate_im};
  stored_power_ = 0;  // What was stored is no longer a power of the same number.
}

void Step::raise(double exponent) {
  plain_ = plain_ && exponent >= 1 && (exponent == 1 || after_ == Fold());
  power_ *= exponent;
}

void Step::store() { stored_power_ = power_; }

void Step::multiply_by_stored() {
  plain_ = plain_ && stored_power_ > 0 && after_ == Fold();
  power_ += stored_power_;
}

std::optional<Formula> Step::formula() const {
  if (!plain_ || power_ < 2 || power_ > kLargestPower || before_.negate_re || after_.negate_re || after_.negate_im)
    return std::nullopt;
  const std::optional<Family> family = family_like({.name = "",
                                                    .abs_re_before = before_.abs_re,
                                                    .abs_im_before = before_.abs_im,
                                                    .conjugate = before_.negate_im,
                                                    .abs_re_after = after_.abs_re,
                                                    .abs_im_after = after_.abs_im});
  return family ? std::optional(Formula{*family, power_}) : std::nullopt;
}

}  // namespace plunge
