#include "sampler/multiplier.h"

#include <optional>

namespace plunge {
namespace {

using PlainComplex = std::complex<double>;

// The search is written once for both kinds of complex number.
template <class C>
C number(const ComplexExp& z) {
  if constexpr (std::is_same_v<C, ComplexExp>) {
    return z;
  } else {
    return {z.re.to_double(), z.im.to_double()};
  }
}
double norm_of(PlainComplex z) { return z.real() * z.real() + z.imag() * z.imag(); }
FloatExp norm_of(const ComplexExp& z) { return z.re * z.re + z.im * z.im; }
PlainComplex conjugate(PlainComplex z) { return std::conj(z); }
ComplexExp conjugate(const ComplexExp& z) { return {z.re, -z.im}; }
ComplexExp extended(PlainComplex z) { return {z.real(), z.imag()}; }
ComplexExp extended(const ComplexExp& z) { return z; }
template <class C>
C quotient(const C& a, const C& b) {
  return a * conjugate(b) * (1.0 / norm_of(b));
}
// A holomorphic formula's linear maps are complex numbers.
ComplexExp factor_of(const LinearMap& map) { return {{map.matrix.xx, map.exponent}, {map.matrix.yx, map.exponent}}; }

struct Cycle {
  PlainComplex multiplier, normal;
  int64_t period = 0;
};

// Finds the attracting cycle of z^p + c, one point at a time, after C. Heiland-Allen, "Practical interior distance
// rendering" (2014). The period is one of the steps n at which the critical orbit comes nearer to zero than before. At
// each, Newton's method solves F(z) = z, where F is n steps. If the multiplier F_z is then below 1, that is the cycle.
template <class C>
class CycleFinder {
 public:
  // With no orbit, dc is c itself. `step` is the spacing of the samples.
  CycleFinder(int power, OrbitReader* orbit, PlainComplex reference_c, const ComplexExp& step,
              const Task& task)
      : power_(power), orbit_(orbit), reference_c_(reference_c), step_(number<C>(step)), task_(task) {}

  Cycle find(const ComplexExp& dc, int64_t longest_period) {
    dc_ = number<C>(dc);
    dc_size_ = abs(dc);
    trial_steps_ = 0;
    Jet jet;
    advance<Order::kByC>(jet, 1);
    jet.by_z = C{1, 0};  // By the first value, as the derivative by the critical point is zero.
    for (Real nearest = kEscapeRadius; norm_of(jet.z()) < kEscapeRadius;) {
      const Real norm = norm_of(jet.z());
      if (norm < nearest) {
        nearest = norm;
        if (const Cycle cycle = try_period(jet); cycle.period > 0) return cycle;
      }
      if (jet.steps >= longest_period || is_hopeless(jet)) break;
      advance<Order::kByC>(jet, longest_period - jet.steps);
    }
    return {};
  }

  double steps_taken() const { return static_cast<double>(steps_taken_); }

 private:
  using Real = decltype(norm_of(C()));
  enum class Order { kByZ, kByC, kSecond };

  // A point Z + d on its way, with its derivatives by its first value and by c.
  struct Jet {
    C reference{}, d{};
    C by_z{1, 0}, by_c{}, by_zz{}, by_zc{};
    size_t checkpoint = 0;  // The latest.
    int64_t index = 0, steps = 0;

    C z() const { return reference + d; }
  };

  // An orbit that has all but stopped moving will come no nearer to zero. And once a sample's width has spread over the
  // whole set, any component that is left to find is far smaller than a sample.
  bool is_hopeless(const Jet& jet) const {
    const auto steps = static_cast<double>(jet.steps);
    return norm_of(jet.by_z) * (steps * steps * steps * steps) < 0x1p-80 || !(norm_of(jet.by_c * step_) < 0x1p16);
  }

  Cycle try_period(const Jet& critical) {
    constexpr int kMostNewtonSteps = 24;
    // Within a component, this first guess at the multiplier is below e.
    const C slope = raised(critical.z(), power_ - 1) * static_cast<double>(power_) * critical.by_z;
    if (!(norm_of(slope) < 64) || trial_steps_ > 256 * critical.steps) return {};
    C z = critical.z();
    for (int i = 0; i < kMostNewtonSteps; ++i) {
      const Jet jet = follow<Order::kByZ>(z, critical.steps);
      const C divisor = C{1, 0} - jet.by_z;
      if (!(norm_of(jet.by_z) < 256 && norm_of(divisor) > 0)) break;
      const C change = quotient(jet.z() - z, divisor);
      z = z + change;
      if (norm_of(change) <= norm_of(z) * 0x1p-28)
        return norm_of(jet.by_z) < 1.01 ? cycle_through(z, critical.steps) : Cycle();
    }
    return {};
  }

  // The multiplier changes with c by F_zc + F_zz F_c / (1 - F_z), which tells the way in which its size rises.
  Cycle cycle_through(const C& z, int64_t period) {
    const Jet jet = follow<Order::kSecond>(z, period);
    if (!(norm_of(jet.by_z) < 1)) return {};
    const ComplexExp change = extended((jet.by_zc + quotient(jet.by_zz * jet.by_c, C{1, 0} - jet.by_z)) * step_);
    const PlainComplex multiplier = extended(jet.by_z).over(1);
    const PlainComplex direction = abs(change).is_zero() ? PlainComplex() : change.over(abs(change));
    return {.multiplier = multiplier, .normal = multiplier * std::conj(direction), .period = period};
  }

  template <Order kOrder>
  Jet follow(const C& z, int64_t steps) {
    Jet jet{.d = z};
    trial_steps_ += steps;
    while (jet.steps < steps) {
      advance<kOrder>(jet, steps - jet.steps);
      if (!(norm_of(jet.z()) < kEscapeRadius)) return {.by_z = C{kEscapeRadius, 0}};
    }
    return jet;
  }

  static C raised(const C& z, int power) {
    C product = power > 0 ? z : C{1, 0};
    for (int k = 1; k < power; ++k) product = product * z;
    return product;
  }

  // Takes one step, or one BLA of `most` steps at most.
  template <Order kOrder>
  void advance(Jet& jet, int64_t most) {
    if (++steps_taken_ % 65536 == 0) task_.check();
    const Bla* bla = orbit_ != nullptr ? longest_bla(jet, most) : nullptr;
    step<kOrder>(jet);
    if (orbit_ == nullptr) return;
    const Move move = bla != nullptr ? orbit_->skip_from(jet.checkpoint, *bla) : orbit_->step_from(jet.checkpoint);
    if (bla != nullptr) apply(*bla, move.to.index, jet);
    if (jet.index < move.to.index) return;
    jet.checkpoint = move.to_id;
    jet.reference = number<C>(move.to.z);
    if (move.ends_orbit || norm_of(jet.z()) < norm_of(jet.d)) {
      jet.d = jet.z();
      jet.reference = {};
      jet.checkpoint = jet.index = 0;
    }
  }

  // Between checkpoints the reference is iterated in doubles, which keeps 29 bits of it at least.
  template <Order kOrder>
  void step(Jet& jet) const {
    const C z = jet.z(), lower = raised(z, power_ - 2) * static_cast<double>(power_), slope = lower * z;
    if constexpr (kOrder == Order::kSecond) {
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
    jet.d = d + dc_;
    if (orbit_ != nullptr) jet.reference = reference + C{reference_c_.real(), reference_c_.imag()};
    ++jet.index, ++jet.steps;
  }

  const Bla* longest_bla(const Jet& jet, int64_t most) {
    if (jet.index != orbit_->checkpoint(jet.checkpoint).index || !orbit_->may_have_blas(jet.checkpoint)) return nullptr;
    const FloatExp size = abs(extended(jet.d));
    const auto holds = [&](const Bla& bla) {
      return size < bla.radius && dc_size_ < bla.reach && orbit_->checkpoint(bla.target).index - jet.index <= most;
    };
    orbit_->list_blas(jet.checkpoint, holds, holds, blas_);
    return blas_.empty() ? nullptr : blas_.back();
  }

  // All of a BLA but its first step. It ends at `index`.
  void apply(const Bla& bla, int64_t index, Jet& jet) const {
    const C a = number<C>(factor_of(bla.a)), b = number<C>(factor_of(bla.b));
    jet.d = a * jet.d + b * dc_;
    jet.by_c = a * jet.by_c + b;
    for (C* derivative : {&jet.by_z, &jet.by_zz, &jet.by_zc}) *derivative = a * *derivative;
    jet.steps += index - jet.index;
    jet.index = index;
  }

  int power_;
  OrbitReader* orbit_;
  std::vector<const Bla*> blas_;
  PlainComplex reference_c_;
  C step_, dc_{};
  FloatExp dc_size_;
  const Task& task_;
  int64_t trial_steps_ = 0, steps_taken_ = 0;
};

void write_cycle(const Cycle& cycle, double id, const Results& results) {
  const std::array values = {cycle.multiplier.real(), cycle.multiplier.imag(), static_cast<double>(cycle.period),
                             cycle.normal.real(), cycle.normal.imag()};
  for (int i = 0; i < std::ssize(values); ++i)
    results.plane(Channel::kInterior, i)[static_cast<size_t>(id)] = static_cast<float>(values[i]);
}

template <class C>
double write_each(const BatchContext& context, const Batch& batch, const Results& results, const Task& task) {
  const Setting& setting = context.setting;
  CycleFinder<C> finder(static_cast<int>(setting.power), setting.plain ? nullptr : context.critical, setting.c,
                        batch.step, task);
  for (const Patch* patch : batch.patches) {
    for (size_t i = 0; i < patch->id.size(); ++i) {
      const PlainComplex dc = context.origin + PlainComplex(patch->x[i], patch->y[i]) * setting.dc_step;
      const bool escaped = std::isfinite(results.counts[static_cast<size_t>(patch->id[i])]);
      write_cycle(escaped ? Cycle() : finder.find(extended(dc) * FloatExp(1, setting.unit), batch.dwell), patch->id[i],
                  results);
    }
  }
  return finder.steps_taken();
}

// All the inside of a Julia set has one cycle, that of its constant.
Cycle cycle_of_julia_set(const Formula& formula, const Point& constant, const Task& task) {
  constexpr int64_t kLongestPeriod = 4096;
  CycleFinder<PlainComplex> finder(static_cast<int>(formula.power), nullptr, {}, {0x1p-40, 0}, task);
  Cycle cycle = finder.find({constant.re.to_floatexp(), constant.im.to_floatexp()}, kLongestPeriod);
  cycle.normal = 0;
  return cycle;
}

}  // namespace

double write_multipliers(const Formula& formula, const BatchContext& context, const Batch& batch,
                         const Results& results, const Task& task) {
  constexpr double kStepWork = 60, kFloatExpStepWork = 1500;
  // Second derivatives reach the square of one over the step.
  constexpr int64_t kLeastUnitInDoubles = -400;
  if (context.is_holomorphic && !formula.julia) {
    return context.setting.unit >= kLeastUnitInDoubles
               ? kStepWork * write_each<PlainComplex>(context, batch, results, task)
               : kFloatExpStepWork * write_each<ComplexExp>(context, batch, results, task);
  }
  const Cycle cycle =
      context.is_holomorphic && formula.julia ? cycle_of_julia_set(formula, *formula.julia, task) : Cycle();
  for (const Patch* patch : batch.patches)
    for (const double id : patch->id) write_cycle(cycle, id, results);
  return 0;
}

}  // namespace plunge
