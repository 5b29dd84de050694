#include "orbit/minibrot.h"

#include <numbers>

#include "orbit/orbit_builder.h"

namespace plunge {
namespace {

constexpr int kMostNewtonSteps = 64;
// After so many candidates have come to nothing, only ever nearer ones are tried.
constexpr int kPatience = 8;
// The largest minibrot on the Mandelbrot set's antenna, and so on that of each copy.
constexpr double kAntennaNucleus = -1.7548776662466927;
constexpr int64_t kAntennaPeriod = 3;

BigComplex operator*(const BigComplex& a, const BigComplex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
BigComplex operator-(const BigComplex& a, const BigComplex& b) { return {a.re - b.re, a.im - b.im}; }
BigComplex operator/(const BigComplex& a, const BigComplex& b) {
  const Big norm = b.re * b.re + b.im * b.im;
  return {(a.re * b.re + a.im * b.im) / norm, (a.im * b.re - a.re * b.im) / norm};
}
BigComplex with_bits(const BigComplex& z, int64_t bits) { return z - BigComplex{Big(bits), Big(bits)}; }
ComplexExp operator/(const ComplexExp& a, const ComplexExp& b) {
  return a * ComplexExp{b.re, -b.im} * (1 / (b.re * b.re + b.im * b.im));
}

// Follows the orbit of zero in MPFR, and its derivatives, which need no more than 53 bits.
class CriticalOrbit {
 public:
  CriticalOrbit(const Formula& formula, const BigComplex& c)
      : z(c.to_floatexp()), power_(formula.power), step_(formula, c), big_z_(c) {}

  void advance() {
    ComplexExp slope{power_, 0};
    for (int i = 1; i < power_; ++i) slope = slope * z;
    // The second derivatives are those of z^2 + c, the one formula that they are used for.
    by_c_twice = (z * by_c_twice + by_c * by_c) * 2;
    by_c_and_z = (z * by_c_and_z + by_c * by_z) * 2;
    by_c = slope * by_c + ComplexExp{1, 0};
    by_z = slope * by_z;
    step_(big_z_);
    z = big_z_.to_floatexp();
    ++steps;
  }

  int64_t steps = 1;
  ComplexExp z;
  ComplexExp by_c{1, 0}, by_z{1, 0}, by_c_twice{}, by_c_and_z{};  // By c, and by the first value of z.

 private:
  double power_;
  BigStep step_;
  BigComplex big_z_;
};

struct Nucleus {
  BigComplex c;
  int64_t period;
  ComplexExp size;  // The copy is the whole set times this, about c; for higher powers, in magnitude only.
  bool is_bulb;
};

// The step of Newton's method toward a zero of z after `period` steps. Nothing if the orbit escapes.
std::optional<BigComplex> newton_step(const Formula& formula, const BigComplex& c, int64_t period, const Task& task) {
  const Big one(1, 53), power(formula.power, 53);
  BigComplex z = c, by_c{one, Big()};
  BigStep step(formula, c);
  for (int64_t n = 1; n < period; ++n) {
    task.check();
    for (int i = 1; i < formula.power; ++i) by_c = by_c * z;
    by_c = {by_c.re * power + one, by_c.im * power};
    step(z);
    if (abs(z.to_floatexp()) > kEscapeRadius) return std::nullopt;
  }
  if (abs(by_c.to_floatexp()).is_zero()) return std::nullopt;
  return z / by_c;
}

// Size and shape estimates after Claude Heiland-Allen. Nothing if the period is a multiple of the true one.
std::optional<Nucleus> examine(const Formula& formula, const BigComplex& c, int64_t period, FloatExp error,
                               const Task& task) {
  CriticalOrbit orbit(formula, c);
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
  for (int i = 0; i < kMostNewtonSteps; ++i) {
    c = with_bits(c, bits);
    const std::optional<BigComplex> step = newton_step(formula, c, period, task);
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
  const std::complex<double> radii = offset.over(view.radius);
  const PicturePoint seen = view.transform().unit_inverse()({radii.real(), radii.imag()}) * shape.shorter();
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
  for (CriticalOrbit orbit(formula, start); orbit.steps <= dwell && abs(orbit.z) < 4; orbit.advance()) {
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
  if (!formula.perturbable() || !formula.family.holomorphic() || formula.julia)
    throw InputError(
        "minibrots can be found only for the mandelbrot formula, with a whole power and no Julia constant");
  const int64_t bits = (skip > 0 ? 2 : 1) * bits_for(view.radius) + 32;
  const auto at = [&](const ComplexExp& offset) {
    const ComplexExp total = view.offset + offset;
    return BigComplex::of(view.anchor, bits) - BigComplex{Big(-total.re, 53), Big(-total.im, 53)};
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
