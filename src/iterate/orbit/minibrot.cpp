#include "iterate/orbit/minibrot.h"

#include "iterate/orbit/critical_orbit.h"
#include "iterate/orbit/end_finder.h"
#include "iterate/orbit/jacobian_orbit.h"
#include "iterate/orbit/nucleus.h"

namespace plunge {
namespace {

// After so many candidates have come to nothing, only ever nearer ones are tried.
constexpr int kPatience = 8, kMostFailures = 64;
// The largest minibrot on the Mandelbrot set's antenna, and so on that of each copy.
constexpr double kAntennaNucleus = -1.7548776662466927;
constexpr int64_t kAntennaPeriod = 3;

bool is_in_view(const ComplexExp& offset, const View& view, Size shape) {
  const PicturePoint seen = view.in_picture(offset) * shape.shorter();
  return std::abs(seen.x) <= shape.width && std::abs(seen.y) <= shape.height;
}

// The search for a Multibrot's nuclei, whose derivatives are complex numbers.
struct ComplexSearch {
  ComplexSearch(const Formula& formula, const BigComplex& start, const Skew& skew)
      : formula(formula), start(start), skew(skew), orbit(formula, start, CriticalOrbit::Derivatives::kFirst) {}

  FloatExp contraction() const { return abs(orbit.by_z); }
  FloatExp growth() const { return abs(orbit.by_c); }
  // To a nucleus whose period is the steps so far, along the view's skew. Nothing if there can be none.
  std::optional<FloatExp> distance() const {
    if (abs(orbit.by_c).is_zero()) return std::nullopt;
    if (skew.is_none()) return abs(orbit.z) / abs(orbit.by_c);
    return abs(skew.inverse()(orbit.z * ComplexExp{orbit.by_c.re, -orbit.by_c.im})) /
           (abs(orbit.by_c) * abs(orbit.by_c));
  }
  std::optional<MeasuredNucleus> nucleus_within(FloatExp range, const Task& task) const {
    return locate_complex_nucleus(formula, start, orbit.steps, range * skew.longest(), task);
  }

  const Formula& formula;
  const BigComplex& start;
  Skew skew;
  CriticalOrbit orbit;
};

// The same for folds and hybrids.
struct RealSearch {
  RealSearch(const Formula& formula, const BigComplex& start, const Skew& skew)
      : formula(formula), start(start), skew(skew), orbit(formula, start) {}

  FloatExp contraction() const { return orbit.by_z.norm(); }
  FloatExp growth() const { return orbit.by_point.norm(); }
  std::optional<FloatExp> distance() const {
    const Matrix& m = orbit.by_point.matrix;
    const double determinant = std::abs(m.xx * m.yy - m.xy * m.yx);
    if (orbit.steps % static_cast<int64_t>(formula.phases()) != 0 || determinant == 0) return std::nullopt;
    const ComplexExp& z = orbit.z;
    const ComplexExp offset{z.re * m.yy - z.im * m.xy, z.im * m.xx - z.re * m.yx};
    return abs(skew.inverse()(offset)) / FloatExp(determinant, orbit.by_point.exponent);
  }
  std::optional<MeasuredNucleus> nucleus_within(FloatExp range, const Task& task) const {
    return locate_real_nucleus(formula, start, orbit.steps, range, skew, task);
  }

  const Formula& formula;
  const BigComplex& start;
  Skew skew;
  JacobianOrbit orbit;
};

// Looks for minibrots in one view, among periods up to the dwell.
class MinibrotSearch {
 public:
  MinibrotSearch(const Formula& formula, const View& view, Size shape, int64_t dwell, const Task& task)
      : formula_(formula), view_(view), shape_(shape), dwell_(dwell), task_(task) {}

  // Passes minibrots whose periods are above `shortest` until `wanted` has been counted down to zero, or there are no
  // more. Returns the last.
  std::optional<MeasuredNucleus> run(int& wanted, int64_t shortest = 0) const {
    const int64_t bits = (wanted > 1 ? 2 : 1) * bits_for(view_.radius / view_.skew.longest()) + 32;
    const auto at = [&](const ComplexExp& offset) {
      return moved_by(view_.anchor.to_big(bits), view_.offset + view_.plane_skew()(offset));
    };
    // The centre may escape too soon, or lie in a bulb; then a spiral of other points is tried.
    constexpr int kStarts = 48;
    constexpr double kGoldenAngle = 2.399963229728653;
    std::optional<MeasuredNucleus> found;
    for (int i = 0; i < kStarts && !found; ++i) {
      const std::complex<double> offset = std::polar(std::sqrt(static_cast<double>(i) / kStarts), kGoldenAngle * i);
      const BigComplex start = at(ComplexExp{offset.real(), offset.imag()} * view_.radius);
      found = formula_.is_multibrot() ? descend<ComplexSearch>(start, at({}), shortest, wanted)
                                      : descend<RealSearch>(start, at({}), shortest, wanted);
    }
    return found;
  }

 private:
  // Walks down the minibrots that the orbit of `start` passes: |z| / |dz/dc| at step n estimates the distance to a
  // nucleus of period n, so each value below that of the last minibrot is a candidate.
  template <class Search>
  std::optional<MeasuredNucleus> descend(const BigComplex& start, const BigComplex& center, int64_t shortest,
                                         int& wanted) const {
    const FloatExp corner = view_.radius * (std::hypot(shape_.width, shape_.height) / shape_.shorter());
    constexpr bool kIsReal = std::is_same_v<Search, RealSearch>;
    const FloatExp finest(1, -start.re.bits());
    FloatExp nearest = corner * 2;
    int failures = 0;
    IdleWatch watch(shortest);
    std::optional<MeasuredNucleus> found;
    Search search(formula_, start, view_.plane_skew());
    for (auto& orbit = search.orbit; orbit.steps <= dwell_ && abs(orbit.z) < 4; orbit.advance()) {
      task_.check();
      // A period is found about when the orbit tells the two sides of the view apart.
      if (orbit.steps % 4096 == 0) {
        const double resolved = search.growth().log2() / std::max(1.0, -view_.radius.log2());
        const double share = std::max(resolved, static_cast<double>(orbit.steps) / static_cast<double>(dwell_));
        task_.report("looking for a period", std::clamp(share, 0.0, 1.0));
      }
      // Inside a minibrot the orbit settles on a cycle, and passes nothing further.
      if (has_settled(search.contraction(), orbit.steps)) break;
      const std::optional<FloatExp> distance = orbit.steps > shortest ? search.distance() : std::nullopt;
      if (distance) watch.note(orbit.steps, *distance);
      if (kIsReal && watch.is_idle(orbit.steps)) break;
      if (!distance || !(*distance < nearest * 0.9)) continue;
      std::optional<MeasuredNucleus> nucleus = search.nucleus_within(std::max(*distance * 16, finest), task_);
      const bool good = nucleus && !nucleus->is_bulb && is_in_view(offset_of(nucleus->c, center), view_, shape_);
      if (good || found || ++failures > kPatience) nearest = *distance;
      if (good) found = std::move(nucleus);
      // An orbit that is chaotic and bounded would offer candidates for ever.
      const bool is_spent = kIsReal && (*distance < finest || failures > kMostFailures);
      if ((good && --wanted == 0) || is_spent) break;
    }
    return found;
  }

  const Formula& formula_;
  View view_;
  Size shape_;
  int64_t dwell_;
  const Task& task_;
};

Minibrot framed(const MeasuredNucleus& nucleus) {
  // The antenna reaches twice the size from the nucleus.
  const FloatExp radius = abs(nucleus.size) * 2.5;
  const auto place = static_cast<int64_t>(std::floor((radius / nucleus.skew.stretch).log10())) - 10;
  return {nucleus.period,
          {Decimal::rounded(nucleus.c.re, place), Decimal::rounded(nucleus.c.im, place)},
          radius,
          nucleus.skew};
}

void refuse_without_minibrots(const Formula& formula) {
  if (formula.julia) throw InputError("a Julia set has no minibrots; remove 'julia' to look for them");
  if (!formula.perturbable()) throw InputError("minibrots can be found only with a whole power of 2 or more");
  if (formula.lines()[0].degree() < 2)
    throw InputError("a hybrid has minibrots only if its first line has a power of 2 or more");
}

}  // namespace

std::optional<Minibrot> find_minibrot(const Formula& formula, const View& view, Size shape, int64_t dwell, int skip,
                                      const Task& task) {
  refuse_without_minibrots(formula);
  int wanted = skip + 1;
  std::optional<MeasuredNucleus> found = MinibrotSearch(formula, view, shape, dwell, task).run(wanted);
  // Where the way down ends in a minibrot, it goes on along that minibrot's antenna, or else to any other beside it.
  for (; found && wanted > 0; --wanted) {
    if (formula.is_quadratic()) {
      found = locate_complex_nucleus(formula, moved_by(found->c, found->size * kAntennaNucleus),
                                     found->period * kAntennaPeriod, abs(found->size), task);
    } else {
      const Minibrot last = framed(*found);
      int one = 1;
      found = MinibrotSearch(formula, View::at(last.center, last.radius, 0, last.skew), shape, dwell, task)
                  .run(one, last.period);
    }
  }
  return found ? std::optional(framed(*found)) : std::nullopt;
}

}  // namespace plunge
