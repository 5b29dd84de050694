#pragma once

#include <utility>

#include "core/base/task.h"
#include "iterate/orbit/linear_span.h"
#include "iterate/sampler/batch_context.h"
#include "iterate/sampler/cycle_numbers.h"

namespace plunge {
namespace cycle_search {

struct Cycle {
  PlainComplex multiplier{}, normal{};
  int64_t period = 0;  // 0 if none was found.
  ComplexExp z{};      // Its point nearest to zero.
};

// Finds the attracting cycle of z^p + c, one point at a time, after C. Heiland-Allen, "Practical interior distance
// rendering" (2014). The period is one of the steps n at which the critical orbit comes nearer to zero than before. At
// each, Newton's method solves F(z) = z, where F is n steps. If the multiplier F_z is then below 1, that is the cycle.
//
// With a RealLinear as its Slope it serves any formula of whole power. It then follows no second derivatives, and so
// proves nothing.
template <class C, class Slope = C>
class CycleFinder {
 public:
  // `orbits` has one for each phase. With none, dc is c itself. `step` is the spacing of the samples.
  CycleFinder(const FormulaLines& lines, OrbitReader* orbits, const ComplexExp& step, const Task& task)
      : lines_(lines), power_(lines[0].degree()), orbits_(orbits), step_(number<C>(step)), task_(task) {}

  // With a `least_size`, in steps, it gives up once any component that is left to find would be smaller.
  Cycle find(const ComplexExp& dc, int64_t longest_period, double least_size = 0) {
    // A hybrid's cycle may pass close to zero before any of its lines.
    for (first_phase_ = 0; first_phase_ < lines_.size(); ++first_phase_) {
      move_to(dc);
      power_ = lines_[first_phase_].degree();
      if (const Cycle cycle = power_ > 1 ? search(longest_period, least_size) : Cycle(); cycle.period > 0) return cycle;
    }
    first_phase_ = 0;
    return {};
  }

  // The radius, in steps, of a disc about `dc` that is inside the set; zero if it has no attracting cycle like `near`.
  //
  // The multiplier m of a component is a power of a conformal map onto the unit disc. So by Koebe's quarter theorem the
  // component holds the disc of radius |m| ln(1 / |m|) / (2 |dm/dc|), even if the period given is a multiple of its
  // own. A z that misses its cycle by e, through rounding or as Newton's method stops, lies on that of a point e / F_c
  // away.
  double inside_radius(const ComplexExp& dc, const Cycle& near) {
    constexpr int kMostNewtonSteps = 40;
    constexpr double kCloseEnough = 0x1p-10, kRoundingSafety = 16;
    move_to(dc);
    C z = number<C>(near.z);
    for (int i = 0; i < kMostNewtonSteps; ++i) {
      const Jet jet = follow<Order::kWithError>(z, near.period);
      const C divisor = C{1, 0} - jet.by_z, miss = jet.z() - z;
      const Real per_step = norm_of(jet.by_c * step_);
      if (!(norm_of(jet.by_z) < 256 && norm_of(divisor) > 0 && per_step > 0)) break;
      const double missed = root_of(norm_of(miss) / per_step);
      const double rounded = kRoundingSafety * root_of((jet.error + rounding_of(jet)) / per_step);
      if (missed <= std::max(kCloseEnough, rounded)) {
        const double size = root_of(norm_of(jet.by_z)), change = root_of(norm_of(multiplier_change(jet)));
        const double radius = size * -std::log(size) / (2 * std::max(change, 0x1p-500)) - 2 * (missed + rounded);
        return radius > 0 ? radius : 0;
      }
      z = z + quotient(miss, divisor);
    }
    return 0;
  }

  // In steps of one point in a vector of doubles. Past the limit, searches fail.
  double work() const { return kStepWork * static_cast<double>(steps_taken_); }
  void limit_work(double most) { most_work_ = most; }
  bool is_spent() const { return work() > most_work_; }

 private:
  using Real = decltype(norm_of(C()));
  static constexpr bool kIsComplex = std::is_same_v<C, Slope>;
  enum class Order { kByZ, kByC, kSecond, kWithError };  // Each follows all that the one before does.
  static constexpr double kStepWork = std::is_same_v<C, ComplexExp> ? 2500 : 100;
  static constexpr int64_t kStepsPerMove = std::is_same_v<C, ComplexExp> ? 1 : 8;
  static constexpr double kSquaredEpsilon = 0x1p-104;

  // A point Z + d on its way, with its derivatives by its first value and by c.
  struct Jet {
    C reference{}, d{};
    Slope by_z{C{1, 0}}, by_c{};
    C by_zz{}, by_zc{};
    Real error{};                      // The square of the likely error in d.
    size_t orbit = 0, checkpoint = 0;  // The latest.
    int64_t index = 0, steps = 0;

    C z() const { return reference + d; }
  };

  void move_to(const ComplexExp& dc) {
    dc_ = number<C>(dc);
    dc_size_ = abs(dc);
    trial_steps_ = 0;
  }

  size_t phase_of(const Jet& jet) const { return kIsComplex ? 0 : lines_.phase_of(first_phase_ + jet.steps); }

  Cycle search(int64_t longest_period, double least_size) {
    Jet jet{.orbit = first_phase_};
    advance<Order::kByC>(jet, 1);
    jet.by_z = C{1, 0};  // By the first value, as the derivative by the critical point is zero.
    for (Real nearest = kEscapeRadius; norm_of(jet.z()) < kEscapeRadius;) {
      const Real norm = norm_of(jet.z());
      if (norm < nearest && phase_of(jet) == first_phase_) {
        nearest = norm;
        if (const Cycle cycle = try_period(jet); cycle.period > 0) return cycle;
        if (least_size > 0) longest_period = longest_period_of_size(jet, least_size, longest_period);
      }
      if (jet.steps >= longest_period || is_hopeless(jet) || is_spent()) break;
      advance<Order::kByC>(jet, longest_period - jet.steps, nearest);
    }
    return {};
  }

  static double root_of(double norm) { return std::sqrt(norm); }
  static double root_of(FloatExp norm) { return sqrt(norm).to_double(); }
  // Of Z + d.
  static Real rounding_of(const Jet& jet) { return (norm_of(jet.reference) + norm_of(jet.d)) * kSquaredEpsilon; }

  // How the multiplier changes over a step of c: F_zc + F_zz F_c / (1 - F_z).
  C multiplier_change(const Jet& jet) const {
    return (jet.by_zc + quotient(jet.by_zz * jet.by_c, C{1, 0} - jet.by_z)) * step_;
  }

  // An orbit that has all but stopped moving will come no nearer to zero. And once a sample's width has spread over the
  // whole set, any component that is left to find is far smaller than a sample.
  bool is_hopeless(const Jet& jet) const {
    const auto steps = static_cast<double>(jet.steps);
    return norm_of(jet.by_z) * (steps * steps * steps * steps) < 0x1p-80 || !(norm_of(jet.by_c * step_) < 0x1p16);
  }

  // The component whose period is this step n has a size of about 1 / |F_c F_z^(1 / (p - 1))|. Of those near it with q
  // times that period, the largest are its own bulbs, which are q^2 times smaller.
  int64_t longest_period_of_size(const Jet& critical, double size, int64_t most) const {
    const double log_norm =
        FloatExp(norm_of(critical.by_c * step_)).log2() + FloatExp(norm_of(critical.by_z)).log2() / (power_ - 1);
    const double period = static_cast<double>(critical.steps) * std::exp2(-log_norm / 4) / std::sqrt(size);
    return period < static_cast<double>(most) ? static_cast<int64_t>(period) : most;
  }

  Cycle try_period(const Jet& critical) {
    constexpr int kMostNewtonSteps = 24;
    // Within a component, this first guess at the multiplier is below e.
    const Slope slope = Slope(raised(critical.z(), power_ - 1) * static_cast<double>(power_)) * critical.by_z;
    if (!(norm_of(slope) < 64) || trial_steps_ > 256 * critical.steps) return {};
    C z = critical.z();
    for (int i = 0; i < kMostNewtonSteps; ++i) {
      const Jet jet = follow<Order::kByZ>(z, critical.steps);
      const Slope divisor = Slope(C{1, 0}) - jet.by_z;
      if (!(norm_of(jet.by_z) < 256 && norm_of(divisor) > 0)) break;
      const C change = quotient(jet.z() - z, divisor);
      z = z + change;
      if (norm_of(change) <= norm_of(z) * 0x1p-28)
        return !kIsComplex || norm_of(jet.by_z) < 1.01 ? cycle_through(z, critical.steps) : Cycle();
    }
    return {};
  }

  // The way in which the multiplier grows comes from the cycles of two nearby points.
  Cycle cycle_through(const C& z, int64_t period) requires(!kIsComplex) {
    const Jet jet = follow<Order::kByC>(z, period);
    const PlainComplex multiplier = jet.by_z.as_multiplier();
    if (!(std::abs(multiplier) < 1)) return {};
    const auto growth_along = [&](const C& nudge) {
      const C own = std::exchange(dc_, dc_ + nudge);
      const C moved = z + quotient(jet.z() - z + jet.by_c * nudge, Slope(C{1, 0}) - jet.by_z);
      const double size = std::abs(follow<Order::kByZ>(moved, period).by_z.as_multiplier());
      dc_ = own;
      return size - std::abs(multiplier);
    };
    const C nudge = step_ * (1.0 / 16);
    const PlainComplex growth{growth_along(nudge), growth_along(nudge * C{0, 1})};
    const PlainComplex normal = std::abs(growth) > 0 ? growth * std::abs(multiplier / growth) : 0;
    return {.multiplier = multiplier, .normal = normal, .period = period, .z = extended(z)};
  }

  Cycle cycle_through(const C& z, int64_t period) requires kIsComplex {
    const Jet jet = follow<Order::kSecond>(z, period);
    if (!(norm_of(jet.by_z) < 1)) return {};
    const ComplexExp change = extended(multiplier_change(jet));
    const PlainComplex multiplier = extended(jet.by_z).over(1);
    const PlainComplex direction = abs(change).is_zero() ? PlainComplex() : change.over(abs(change));
    return {.multiplier = multiplier, .normal = multiplier * std::conj(direction), .period = period, .z = extended(z)};
  }

  template <Order kOrder>
  Jet follow(const C& z, int64_t steps) {
    Jet jet{.d = z, .orbit = first_phase_};
    trial_steps_ += steps;
    while (jet.steps < steps) {
      advance<kOrder>(jet, steps - jet.steps);
      if (!(norm_of(jet.z()) < kEscapeRadius) || is_spent()) return {.by_z = C{kEscapeRadius, 0}};
    }
    return jet;
  }

  static C raised(const C& z, int power) {
    C product = power > 0 ? z : C{1, 0};
    for (int k = 1; k < power; ++k) product = product * z;
    return product;
  }

  // Takes a BLA, or else the steps to the next checkpoint, which end early if the norm of z falls below `near`. It
  // takes `most` steps at most.
  template <Order kOrder>
  void advance(Jet& jet, int64_t most, Real near = {}) {
    task_.check();
    if (orbits_ == nullptr) {
      constexpr int64_t kPlainRun = 16;
      if constexpr (kIsComplex && kOrder != Order::kWithError) {
        if (power_ == 2) return square_plainly<kOrder>(jet, std::min(most, kPlainRun), near);
      }
      for (most = std::min(most, kIsComplex && power_ == 2 ? kPlainRun : 1); most > 0; --most) {
        step<kOrder>(jet);
        if (norm_of(jet.d) < near) break;
      }
      return;
    }
    steps_taken_ += kStepsPerMove;
    OrbitReader& orbit = orbits_[jet.orbit];
    const Bla* bla = longest_bla(jet, most);
    const Move move = bla != nullptr ? orbit.skip_from(jet.checkpoint, *bla) : orbit.step_from(jet.checkpoint);
    if (bla != nullptr) apply<kOrder>(*bla, move.to.index, jet);
    while (jet.index < move.to.index) {
      step<kOrder>(jet);
      if (jet.index == move.to.index) break;
      jet.reference = number<C>(move.z[jet.index - move.from.index]);
      if (--most == 0 || norm_of(jet.z()) < near) return;
    }
    jet.checkpoint = move.to_id;
    jet.reference = number<C>(move.to.z);
    if (move.ends_orbit || norm_of(jet.z()) < norm_of(jet.d)) {
      if constexpr (kOrder == Order::kWithError) jet.error = jet.error + rounding_of(jet);
      jet.d = jet.z();
      jet.reference = {};
      jet.checkpoint = jet.index = 0;
      jet.orbit = phase_of(jet);
    }
  }

  // The commonest steps, with their values in registers.
  template <Order kOrder>
  void square_plainly(Jet& jet, int64_t most, Real near) {
    const auto times = [](const C& a, const C& b) {
      if constexpr (std::is_same_v<C, ComplexExp>) {
        return a * b;
      } else {  // Without the library's test for NaN.
        return C{a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
      }
    };
    C z = jet.d, by_z = jet.by_z, by_c = jet.by_c, by_zz = jet.by_zz, by_zc = jet.by_zc;
    int64_t steps = 0;
    do {
      const C slope = z + z;
      if constexpr (kOrder == Order::kSecond) {
        by_zz = times(slope, by_zz) + times(by_z + by_z, by_z);
        by_zc = times(slope, by_zc) + times(by_z + by_z, by_c);
      }
      if constexpr (kOrder != Order::kByZ) by_c = times(slope, by_c) + C{1, 0};
      by_z = times(slope, by_z);
      z = times(z, z) + dc_;
    } while (++steps < most && !(kOrder == Order::kByC && norm_of(z) < near));
    jet.d = z, jet.by_z = by_z, jet.by_c = by_c, jet.by_zz = by_zz, jet.by_zc = by_zc;
    jet.index += steps, jet.steps += steps, steps_taken_ += steps;
  }

  // Leaves the reference to the caller.
  template <Order kOrder>
  void step(Jet& jet) requires(!kIsComplex) {
    PointInLine<C> point{{jet.reference, jet.d}};
    apply_opcodes(lines_[phase_of(jet)].opcodes(), point);
    if constexpr (kOrder != Order::kByZ) jet.by_c = point.w.slope * jet.by_c + Slope(C{1, 0});
    jet.by_z = point.w.slope * jet.by_z;
    jet.d = point.w.d + dc_;
    ++jet.index, ++jet.steps, ++steps_taken_;
  }

  template <Order kOrder>
  void step(Jet& jet) requires kIsComplex {
    const C z = jet.z(), lower = raised(z, power_ - 2) * static_cast<double>(power_), slope = lower * z;
    if constexpr (kOrder >= Order::kSecond) {
      const C bend = lower * jet.by_z * static_cast<double>(power_ - 1);
      jet.by_zz = slope * jet.by_zz + bend * jet.by_z;
      jet.by_zc = slope * jet.by_zc + bend * jet.by_c;
    }
    if constexpr (kOrder != Order::kByZ) jet.by_c = slope * jet.by_c + C{1, 0};
    jet.by_z = slope * jet.by_z;
    C reference = jet.reference, d = jet.d;
    for (int k = 1; k < power_; ++k) {
      d = d * z + reference * jet.d;
      reference = reference * jet.reference;
    }
    if constexpr (kOrder == Order::kWithError) {
      const Real terms = (norm_of(slope) + norm_of(raised(jet.reference, power_ - 1))) * norm_of(jet.d) + norm_of(dc_);
      jet.error = jet.error * norm_of(slope) + terms * kSquaredEpsilon;
    }
    jet.d = d + dc_;
    ++jet.index, ++jet.steps, ++steps_taken_;
  }

  const Bla* longest_bla(const Jet& jet, int64_t most) {
    OrbitReader& orbit = orbits_[jet.orbit];
    if (jet.index != orbit.checkpoint(jet.checkpoint).index || !orbit.may_have_blas(jet.checkpoint)) return nullptr;
    const FloatExp size = abs(extended(jet.d));
    const auto holds = [&](const Bla& bla) {
      return size < bla.radius && dc_size_ < bla.reach && orbit.checkpoint(bla.target).index - jet.index <= most;
    };
    orbit.list_blas(jet.checkpoint, holds, holds, blas_);
    return blas_.empty() ? nullptr : blas_.back();
  }

  // The BLA ends at `index`.
  template <Order kOrder>
  void apply(const Bla& bla, int64_t index, Jet& jet) {
    const FloatExp size = abs(extended(jet.d));
    step<kOrder>(jet);
    Slope a, b;
    if constexpr (kIsComplex) {
      if (bla.has_terms) apply_terms<kOrder>(bla, jet);
      a = number<C>(bla.a.as_complex()), b = number<C>(bla.b.as_complex());
      jet.by_zz = a * jet.by_zz, jet.by_zc = a * jet.by_zc;
    } else {
      a = Slope(bla.a), b = Slope(bla.b);
    }
    if constexpr (kOrder == Order::kWithError) {
      // What a BLA drops is in proportion to how near its bounds are. Its own factors were rounded at each step.
      const double dropped = kLinearity * (size / bla.radius + dc_size_ / bla.reach).to_double();
      const double share = dropped * dropped + kSquaredEpsilon * static_cast<double>(index - jet.index);
      jet.error = jet.error * norm_of(a) + (norm_of(a * jet.d) + norm_of(b * dc_)) * share;
    }
    jet.d = a * jet.d + b * dc_;
    jet.by_c = a * jet.by_c + b;
    jet.by_z = a * jet.by_z;
    jet.steps += index - jet.index;
    jet.index = index;
  }

  template <Order kOrder>
  void apply_terms(const Bla& bla, Jet& jet) const {
    const FloatExp scale(1, bla.term_exponent);
    const PlainComplex t = (extended(jet.d) * scale).over(1), k1 = bla.terms[0], k2 = bla.terms[1], k3 = bla.terms[2];
    const C slope = number<C>(1.0 + t * (2.0 * k1 + t * (3.0 * k2 + 4.0 * k3 * t)));
    if constexpr (kOrder >= Order::kSecond) {
      const C bend = number<C>(extended(2.0 * k1 + t * (6.0 * k2 + 12.0 * k3 * t)) * scale) * jet.by_z;
      jet.by_zz = slope * jet.by_zz + bend * jet.by_z;
      jet.by_zc = slope * jet.by_zc + bend * jet.by_c;
    }
    jet.by_z = slope * jet.by_z;
    jet.by_c = slope * jet.by_c;
    jet.d = jet.d * number<C>(1.0 + t * (k1 + t * (k2 + k3 * t)));
  }

  FormulaLines lines_;
  size_t first_phase_ = 0;  // That of the critical point which is followed.
  int power_;               // Of the line there.
  OrbitReader* orbits_;
  std::vector<const Bla*> blas_;
  C step_, dc_{};
  FloatExp dc_size_;
  const Task& task_;
  int64_t trial_steps_ = 0, steps_taken_ = 0;
  double most_work_ = HUGE_VAL;
};

}  // namespace cycle_search

// Calls use(finder) with a CycleFinder for the batch's orbit and depth. Returns the work that it did.
// A plain one takes c itself.
template <template <class> class Slope = std::type_identity_t, class Use>
double with_cycle_finder(const BatchContext& context, bool is_plain, const Task& task, const Use& use) {
  // Second derivatives reach the square of one over the step.
  constexpr int64_t kLeastUnitInDoubles = -400;
  const KernelSetup& setup = context.setup;
  const auto run = [&]<class C>(C /*kind*/) {
    cycle_search::CycleFinder<C, Slope<C>> finder(*setup.lines, is_plain ? nullptr : context.critical,
                                                  cycle_search::extended(setup.dc_step) * FloatExp(1, setup.unit),
                                                  task);
    use(finder);
    return finder.work();
  };
  return setup.unit >= kLeastUnitInDoubles ? run(std::complex<double>()) : run(ComplexExp());
}

}  // namespace plunge
