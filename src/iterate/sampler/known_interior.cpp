#include "iterate/sampler/known_interior.h"

#include <cassert>

namespace plunge {
namespace {

// In steps. Rounding moves a sample by up to 2^-29 steps.
constexpr double kOnTheAxis = 0x1p-24;

bool in_cardioid_or_main_bulb(double x, double y) {
  const double q = (x - 0.25) * (x - 0.25) + y * y;
  return q * (q + x - 0.25) < y * y / 4 || (x + 1) * (x + 1) + y * y < 1.0 / 16;
}

// Whether a step takes a real x to |x|^p + c, and the real points with bounded orbits form a segment that is known.
bool has_real_segment(const Formula& formula) {
  if (!formula.perturbable() || formula.is_hybrid()) return false;
  if (formula.julia) {
    if (formula.power != 2 || formula.julia->im != Decimal()) return false;
    const Big c = formula.julia->re.to_big(4 * formula.julia->re.digit_count() + 64);
    return mpfr_cmp_d(c.get(), -2) >= 0 && mpfr_cmp_d(c.get(), 0.25) <= 0;
  }
  return std::fmod(formula.power, 2) == 0 || formula.family.abs_re_before || formula.family.abs_re_after;
}

Big whole_root(double value, double degree, int64_t bits) {
  Big root(bits);
  mpfr_rootn_ui(root.get(), Big(value, 53).get(), static_cast<unsigned>(degree), MPFR_RNDN);
  return root;
}

}  // namespace

KnownInterior::KnownInterior(const Formula& formula, const Point& anchor, FloatExp deepest)
    : formula_(formula),
      anchor_(anchor),
      deepest_(deepest),
      anchor_im_(anchor.im.to_floatexp()),
      has_segment_(has_real_segment(formula)) {}

void KnownInterior::remove_from(PointArray& points, const Batch& batch, const Patch& patch, bool plain,
                                const Results& results) const {
  assert(points.size() == patch.x.size());
  const Test test(*this, batch, plain);
  if (!test.may_hold()) return;
  for (size_t point = points.size(); point-- > 0;) {
    if (!test.holds(patch.x[point], patch.y[point], points.dc(point))) continue;
    results.counts[points.id(point)] = HUGE_VAL;
    points.remove(point);
  }
}

KnownInterior::Test::Test(const KnownInterior& known, const Batch& batch, bool plain)
    : known_(known),
      center_re_(batch.center.re),
      unit_(abs(batch.step)),
      step_(batch.step.over(unit_)),
      tests_bulbs_(plain && known.formula_.is_quadratic() && !known.formula_.julia) {
  const FloatExp height = (known.anchor_im_ + batch.center.im) / unit_;
  meets_axis_ = known.has_segment_ && abs(height) <= batch.radius + 1;
  if (meets_axis_) height_ = height.to_double();
}

bool KnownInterior::Test::holds(double x, double y, std::complex<double> dc) const {
  return (meets_axis_ && is_on_segment(x, y)) || (tests_bulbs_ && in_cardioid_or_main_bulb(dc.real(), dc.imag()));
}

bool KnownInterior::Test::is_on_segment(double x, double y) const {
  if (std::abs(height_ + x * step_.imag() + y * step_.real()) > kOnTheAxis) return false;
  std::call_once(known_.segment_found_, [this] { known_.segment_ = known_.find_segment(); });
  const FloatExp re = center_re_ + unit_ * (x * step_.real() - y * step_.imag()), slack = unit_ * kOnTheAxis;
  return re + slack >= known_.segment_.left && re - slack <= known_.segment_.right;
}

// Under |x|^p + c the orbit of zero is bounded for c from -2^(1/(p-1)) to (1 - 1/p) / p^(1/(p-1)); for p = 2, from -2
// to 1/4. The Julia set of such a c then holds the segment out to the fixed point (1 + sqrt(1 - 4c)) / 2, both ways.
KnownInterior::Segment KnownInterior::find_segment() const {
  const int64_t bits = bits_for(deepest_);
  const Big one(1, bits), power(formula_.power, bits), anchor = anchor_.re.to_big(bits);
  Big left(bits), right(bits);
  if (formula_.julia) {
    mpfr_sqrt(right.get(), (one - Big(4, bits) * formula_.julia->re.to_big(bits)).get(), MPFR_RNDN);
    right = (one + right) / Big(2, bits);
    left = left - right;
  } else {
    left = left - whole_root(2, formula_.power - 1, bits);
    right = (one - one / power) / whole_root(formula_.power, formula_.power - 1, bits);
  }
  return {(left - anchor).to_floatexp(), (right - anchor).to_floatexp()};
}

}  // namespace plunge
