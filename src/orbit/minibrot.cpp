#include "orbit/minibrot.h"

#include <numbers>

#include "orbit/end_finder.h"
#include "orbit/orbit_iterator.h"

namespace plunge {
namespace {

constexpr int kMostNewtonSteps = 64;
// After so many candidates have come to nothing, only ever nearer ones are tried.
constexpr int kPatience = 8;
// The largest minibrot on the Mandelbrot set's antenna, and so on that of each copy.
constexpr double kAntennaNucleus = -1.7548776662466927;
constexpr int64_t kAntennaPeriod = 3;

BigComplex operator-(const BigComplex& a, const BigComplex& b) { return {a.re - b.re, a.im - b.im}; }
BigComplex operator/(const BigComplex& a, const BigComplex& b) {
  const Big norm = b.re * b.re + b.im * b.im;
  return {(a.re * b.re + a.im * b.im) / norm, (a.im * b.re - a.re * b.im) / norm};
}
BigComplex with_bits(const BigComplex& z, int64_t bits) { return z - BigComplex{Big(bits), Big(bits)}; }
ComplexExp operator/(const ComplexExp& a, const ComplexExp& b) {
  return a * ComplexExp{b.re, -b.im} * (1 / (b.re * b.re + b.im * b.im));
}

// An orbit's roundings add up over its period. With these extra bits they stay below those of c.
constexpr int64_t kPeriodBits = 24;

// Follows the orbit of zero in high precision, and its derivatives, which need no more than 53 bits.
class CriticalOrbit {
 public:
  enum class Derivatives { kByC, kFirst, kSecond };

  // `c` must outlive this.
  CriticalOrbit(const Formula& formula, const BigComplex& c, Derivatives derivatives)
      : z(c.to_floatexp()),
        power_(formula.power),
        derivatives_(derivatives),
        iterator_(formula, c, c.re.bits() + kPeriodBits, {c}) {}

  void advance() {
    ComplexExp slope = z * power_;
    for (int i = 2; i < power_; ++i) slope = slope * z;
    // The second derivatives are those of z^2 + c, the one formula that they are used for.
    if (derivatives_ == Derivatives::kSecond) {
      by_c_twice = (z * by_c_twice + by_c * by_c) * 2;
      by_c_and_z = (z * by_c_and_z + by_c * by_z) * 2;
    }
    if (derivatives_ != Derivatives::kByC) by_z = slope * by_z;
    by_c = slope * by_c;
    by_c.re = by_c.re + 1;
    iterator_.step();
    z = iterator_.to_floatexp();
    ++steps;
  }
  BigComplex big_z() const { return iterator_.waypoint().z; }
  bool has_escaped() const { return !(std::norm(iterator_.z()) <= kEscapeRadius * kEscapeRadius); }

  int64_t steps = 1;
  ComplexExp z;
  ComplexExp by_c{1, 0}, by_z{1, 0}, by_c_twice{}, by_c_and_z{};  // By c, and by the first value of z.

 private:
  double power_;
  Derivatives derivatives_;
  OrbitIterator iterator_;
};

struct Nucleus {
  BigComplex c;
  int64_t period;
  ComplexExp size;  // The copy is the whole set times this, about c; for higher powers, in magnitude only.
  bool is_bulb;
};

// Newton's method for a zero of z after `period` steps.
//
// Its derivative has only 53 bits, which would limit each step to as many new ones. So once the secant through the last
// two values agrees with the derivative, the secant takes its place. That gains digits at the rate 1.6, not 2, but a
// step takes one orbit in high precision, not an orbit and a derivative at three times the cost.
class NewtonSteps {
 public:
  NewtonSteps(const Formula& formula, int64_t period) : formula_(formula), period_(period) {}

  // What to subtract from `c`. Nothing if its orbit escapes.
  std::optional<BigComplex> at(const BigComplex& c, const Task& task) {
    CriticalOrbit orbit(formula_, c, CriticalOrbit::Derivatives::kByC);
    while (orbit.steps < period_) {
      task.check();
      orbit.advance();
      if (orbit.has_escaped()) return std::nullopt;
    }
    if (abs(orbit.by_c).is_zero()) return std::nullopt;
    BigComplex z = with_bits(orbit.big_z(), c.re.bits()), slope{Big(orbit.by_c.re, 53), Big(orbit.by_c.im, 53)};
    if (last_ && !abs((c - last_->c).to_floatexp()).is_zero()) {
      const BigComplex secant = (z - last_->z) / (c - last_->c);
      if (abs(secant.to_floatexp() - orbit.by_c) < abs(orbit.by_c) * kAgreement) slope = secant;
    }
    last_ = {c, z};
    return z / slope;
  }

 private:
  // The derivative's own error is about this, for the longest periods.
  static constexpr double kAgreement = 0x1p-32;
  struct Value {
    BigComplex c, z;
  };

  const Formula& formula_;
  int64_t period_;
  std::optional<Value> last_;
};

// Size and shape estimates after Claude Heiland-Allen. Nothing if the period is a multiple of the true one.
std::optional<Nucleus> examine(const Formula& formula, const BigComplex& c, int64_t period, FloatExp error,
                               const Task& task) {
  CriticalOrbit orbit(formula, c, CriticalOrbit::Derivatives::kSecond);
  for (; orbit.steps < period; orbit.advance()) {
    task.check();
    if (abs(orbit.z) <= abs(orbit.by_c) * error) return std::nullopt;
  }
  if (formula.power != 2) {
    const FloatExp size = FloatExp::exp2(-abs(orbit.by_z).log2() / (formula.power - 1)) / abs(orbit.by_c);
    return Nucleus{c, period, {size, 0}, false};
  }
  const ComplexExp size = ComplexExp{1, 0} / (orbit.by_c * orbit.by_z);
  // Near 0 for a cardioid, and near -1 for a disc.
  const ComplexExp shape = size * (orbit.by_c_twice / orbit.by_c * 0.5 + orbit.by_c_and_z / orbit.by_z);
  return Nucleus{c, period, size, abs(shape + ComplexExp{1, 0}) < abs(shape)};
}

// Newton's method from `c`. Nothing if it strays past `range` or does not settle.
std::optional<Nucleus> locate(const Formula& formula, BigComplex c, int64_t period, FloatExp range, const Task& task) {
  // A minibrot is as a rule about as far below a view as that view is below the whole set.
  int64_t bits = 2 * bits_for(range);
  const BigComplex start = c;
  NewtonSteps steps(formula, period);
  for (int i = 0; i < kMostNewtonSteps; ++i) {
    c = with_bits(c, bits);
    const std::optional<BigComplex> step = steps.at(c, task);
    if (!step) return std::nullopt;
    c = c - *step;
    if (abs((c - start).to_floatexp()) > range) return std::nullopt;
    const FloatExp error(1, 24 - bits);
    task.report("Newton's method",
                std::clamp((abs(step->to_floatexp()) / range).log2() / (error / range).log2(), 0.0, 1.0));
    if (abs(step->to_floatexp()) > error) continue;
    std::optional<Nucleus> nucleus = examine(formula, c, period, error.scaled(8), task);
    if (!nucleus || bits >= bits_for(abs(nucleus->size)) + 32) return nucleus;
    bits = bits_for(abs(nucleus->size)) + 64;
  }
  return std::nullopt;
}

bool is_in_view(const ComplexExp& offset, const View& view, Size shape) {
  const PicturePoint seen = view.in_picture(offset) * shape.shorter();
  return std::abs(seen.x) <= shape.width && std::abs(seen.y) <= shape.height;
}

// Walks down the minibrots that the orbit of `start` passes: |z| / |dz/dc| at step n estimates the distance to a
// nucleus of period n, so each value below that of the last minibrot is a candidate. Keeps the last one found, and
// counts `wanted` down.
void descend(const Formula& formula, const BigComplex& start, const BigComplex& center, const View& view, Size shape,
             int64_t dwell, int& wanted, std::optional<Nucleus>& found, const Task& task) {
  const FloatExp corner = view.radius * (std::hypot(shape.width, shape.height) / shape.shorter());
  FloatExp nearest = corner * 2;
  int failures = 0;
  for (CriticalOrbit orbit(formula, start, CriticalOrbit::Derivatives::kFirst);
       orbit.steps <= dwell && abs(orbit.z) < 4; orbit.advance()) {
    task.check();
    if (orbit.steps % 4096 == 0)
      task.report("looking for a period", static_cast<double>(orbit.steps) / static_cast<double>(dwell));
    // Inside a minibrot the orbit settles on a cycle, and passes nothing further.
    if (has_settled(abs(orbit.by_z), orbit.steps)) return;
    if (!(abs(orbit.z) < nearest * abs(orbit.by_c) * 0.9)) continue;
    const FloatExp distance = abs(orbit.z) / abs(orbit.by_c);
    std::optional<Nucleus> nucleus =
        locate(formula, start, orbit.steps, std::max(distance * 16, FloatExp(1, -start.re.bits())), task);
    const bool good = nucleus && !nucleus->is_bulb && is_in_view((nucleus->c - center).to_floatexp(), view, shape);
    if (good || found || ++failures > kPatience) nearest = distance;
    if (!good) continue;
    found = std::move(nucleus);
    if (--wanted == 0) return;
  }
}

}  // namespace

std::optional<Minibrot> find_minibrot(const Formula& formula, const View& view, Size shape, int64_t dwell, int skip,
                                      const Task& task) {
  if (!formula.perturbable() || !formula.holomorphic() || formula.is_hybrid() || formula.julia)
    throw InputError(
        "minibrots can be found only for the mandelbrot formula, with a whole power and no Julia constant");
  const int64_t bits = (skip > 0 ? 2 : 1) * bits_for(view.radius) + 32;
  const auto at = [&](const ComplexExp& offset) {
    const ComplexExp total = view.offset + offset;
    return view.anchor.to_big(bits) - BigComplex{Big(-total.re, 53), Big(-total.im, 53)};
  };
  int wanted = skip + 1;
  std::optional<Nucleus> found;
  // The centre may escape too soon, or lie in a bulb; then a spiral of other points is tried.
  constexpr int kStarts = 48;
  constexpr double kGoldenAngle = 2.399963229728653;
  for (int i = 0; i < kStarts && !found; ++i) {
    const std::complex<double> offset = std::polar(std::sqrt(static_cast<double>(i) / kStarts), kGoldenAngle * i);
    descend(formula, at(ComplexExp{offset.real(), offset.imag()} * view.radius), at({}), view, shape, dwell, wanted,
            found, task);
  }
  // Where the way down ends in a minibrot, it goes on along that minibrot's antenna.
  for (; found && wanted > 0; --wanted) {
    if (formula.power != 2) return std::nullopt;
    const ComplexExp along = found->size * -kAntennaNucleus;
    found = locate(formula, found->c - BigComplex{Big(along.re, 53), Big(along.im, 53)}, found->period * kAntennaPeriod,
                   abs(found->size), task);
  }
  if (!found) return std::nullopt;
  // The antenna reaches twice the size from the nucleus.
  const FloatExp radius = abs(found->size) * 2.5;
  const auto place = static_cast<int64_t>(std::floor(radius.log10())) - 10;
  return Minibrot{found->period, {Decimal::rounded(found->c.re, place), Decimal::rounded(found->c.im, place)}, radius};
}

}  // namespace plunge
