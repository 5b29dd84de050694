// The inner loop: it takes all points from one checkpoint to another.
// Included once for each Highway target.
#if defined(PLUNGE_SAMPLER_ADVANCE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_SAMPLER_ADVANCE_INL_H
#undef PLUNGE_SAMPLER_ADVANCE_INL_H
#else
#define PLUNGE_SAMPLER_ADVANCE_INL_H
#endif

#include "core/base/unroll.h"
#include "iterate/sampler/steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

template <class Real>
struct VectorMap {
  Real xx, xy, yx, yy;

  static HWY_INLINE VectorMap of(const LinearMap& map, int64_t shift) {
    const Matrix& m = map.matrix;
    const int64_t exponent = map.exponent + shift;
    return {Real::scaled(splat(m.xx), exponent), Real::scaled(splat(m.xy), exponent),
            Real::scaled(splat(m.yx), exponent), Real::scaled(splat(m.yy), exponent)};
  }
  HWY_INLINE Complex<Real> operator()(const Complex<Real>& v) const {
    return {mul_add(xx, v.re, xy * v.im), mul_add(yx, v.re, yy * v.im)};
  }
};

// A BLA's nonlinear terms. They are near 1, and so are summed in doubles at any depth.
template <class Real>
class VectorTerms {
 public:
  explicit HWY_INLINE VectorTerms(const Bla& bla) : scale_(Real::scaled(splat(1), bla.term_exponent)) {
    PLUNGE_UNROLL for (size_t i = 0; i < kTerms; ++i) {
      terms_[i] = Plain::of(std::complex<double>(bla.terms[i]));
      slope_terms_[i] = Plain::of(std::complex<double>(bla.terms[i]) * static_cast<double>(i + 2));
    }
  }

  template <int kTangents>
  HWY_INLINE void apply(PointState<Real, kTangents>& state) const {
    const Complex<Real>& d = state.values[0];
    const Plain t{{(d.re * scale_).to_double()}, {(d.im * scale_).to_double()}};
    PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) {
      const Plain* k = i == 0 ? terms_ : slope_terms_;
      const Plain sum = mul_add(mul_add(k[2], t, k[1]), t, k[0]) * t;
      const Complex<Real> share{Real::scaled(sum.re.value, Real::scale(0)), Real::scaled(sum.im.value, Real::scale(0))};
      state.values[i] = mul_add(state.values[i], share, state.values[i]);
    }
  }

 private:
  using Plain = Complex<DoubleVector>;
  static constexpr size_t kTerms = 3;

  Real scale_;
  Plain terms_[kTerms], slope_terms_[kTerms];
};

// Adds the events of one vector, from the bits of its lanes.
HWY_NOINLINE inline void report(size_t first, unsigned eventful, unsigned bounded, unsigned in_time,
                                std::vector<Event>& events) {
  for (; eventful != 0; eventful &= eventful - 1) {
    const int i = std::countr_zero(eventful);
    const Event::Kind unescaped = (in_time >> i & 1) != 0 ? Event::kRebased : Event::kOutOfDwell;
    events.push_back({static_cast<uint32_t>(first + i), (bounded >> i & 1) != 0 ? unescaped : Event::kEscaped});
  }
}

// Fills the unused lanes of the last vector with copies of its first point, which cannot end a move early.
HWY_INLINE void pad_last_vector(PointArray& points) {
  const size_t used = points.size() % kWidth;
  if (used == 0) return;
  double* fields = points.at(points.size() - used);
  for (size_t field = 0; field < points.fields(); ++field) {
    const Vec copies = splat(fields[field * PointArray::kBlock]);
    store(hn::IfThenElse(hn::FirstN(kDoubles, used), load(fields, field), copies), fields, field);
  }
}

template <class Step, class Real, int kTangents>
class Advance {
 public:
  static size_t run(const KernelSetup& setup, const Move& move, PointArray& points, std::vector<Event>& events) {
    assert(events.empty() && (move.runs == 1 || (!Real::kIsFloatExp && move.bla == nullptr)));
    assert(points.is_floatexp() == Real::kIsFloatExp && points.tangents() == kTangents);
    Advance advance(setup, points, events);
    if (move.bla != nullptr) {
      advance.aim(move, move.from, move.to, move.ends_orbit);
      advance.apply_bla(*move.bla);
      return 1;
    }
    if (move.runs > 1) pad_last_vector(points);
    const std::span<const Checkpoint> checkpoints = move.checkpoints();
    for (size_t run = 1;; ++run) {
      const Checkpoint &from = checkpoints[run - 1], &to = checkpoints[run];
      advance.aim(move, from, to, move.ends_orbit && run == move.runs);
      advance.iterate_all({move.z + (from.index - move.from.index), static_cast<size_t>(to.index - from.index)});
      if (run == move.runs || !events.empty()) return run;
      const Vec small = splat(std::max(to.long_bla_radius, setup.floatexp_below));
      if (!hn::AllFalse(kDoubles, hn::Lt(advance.least_size_, small))) return run;
    }
  }

 private:
  using C = Complex<Real>;
  using State = PointState<Real, kTangents>;
  using Values = std::span<const std::complex<double>>;  // Of the reference, before each step of a run.

  Advance(const KernelSetup& setup, PointArray& points, std::vector<Event>& events)
      : setup_(setup),
        first_field_(points.at(0)),
        size_(points.size()),
        events_(events),
        unit_(Real::scale(setup.unit)),
        dc_step_{Real::scaled(splat(setup.dc_step.real()), unit_), Real::scaled(splat(setup.dc_step.imag()), unit_)},
        close_pass_(splat(points.size_key(setup.close_pass))) {}

  HWY_INLINE void aim(const Move& move, const Checkpoint& from, const Checkpoint& to, bool ends_orbit) {
    if constexpr (!Step::kCheap) {
      first_phase_ = setup_.lines->phase_of(static_cast<int64_t>(move.orbit_phase) + from.index);
      exact_folds_ = from.exact_folds;
    }
    first_z_ = C::of(from.z);
    last_z_ = C::of(to.z);
    arrival_ = static_cast<double>(to.index);
    latest_start_ = splat(setup_.dwell - arrival_);
    least_size_ = splat(HUGE_VAL);
    rebases_all_ = ends_orbit;
    may_stay_ = hn::FirstN(kDoubles, ends_orbit ? 0 : kWidth);
  }

  HWY_INLINE void iterate_all(Values values) {
    size_t first = 0;
    if constexpr (Step::kCheap && !Real::kIsFloatExp && kTangents == 0) {
      // A step takes 10 cycles from end to end and issues in 2, so five or six vectors must be in flight.
      constexpr size_t kMost = HWY_TARGET == HWY_AVX2 ? 5 : 6;
      for (; first + 4 * kWidth < size_; first += kMost * kWidth) iterate<kMost>(first, values);
    }
    if constexpr (!Real::kIsFloatExp && kTangents == 0)
      for (; first + 2 * kWidth < size_; first += 4 * kWidth) iterate<4>(first, values);
    constexpr size_t kFew = Real::kIsFloatExp || kTangents == 2 ? 1 : Step::kCheap && kTangents == 1 ? 3 : 2;
    for (; first < size_; first += kFew * kWidth) iterate<kFew>(first, values);
  }

  HWY_INLINE double* fields_of(size_t point) const {
    return first_field_ + PointArray::place_of(point, PointArray::fields_for(Real::kIsFloatExp, kTangents));
  }
  static HWY_INLINE C read_dc(const double* fields, Vec unit) {
    return {Real::scaled(load(fields, PointArray::kDcRe), unit), Real::scaled(load(fields, PointArray::kDcIm), unit)};
  }

  // No test is made between checkpoints: an escaped point just grows, at worst to infinity or NaN.
  template <size_t kVectors>
  HWY_INLINE void iterate(size_t first, Values values) {
    State state[kVectors];
    C dc[kVectors];
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const double* fields = fields_of(first + v * kWidth);
      state[v].read(fields);
      dc[v] = read_dc(fields, unit_);
    }
    const std::complex<double>*z = values.data(), *end = z + values.size();
    Step step(setup_, first_phase_, exact_folds_);
    for (C reference = first_z_; z != end; reference = C::of(*++z)) step(reference, state, dc, dc_step_);
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      if (first + v * kWidth < size_) arrive(first + v * kWidth, state[v]);
    }
  }

  // Bilinear approximation (BLA; Zhuoran, "Another solution to perturbation glitches", fractalforums.org, 2021). While
  // d is tiny beside Z, d' = (2Z + d) d + dc is linear in d and dc, so any run of steps is d' = A d + B dc. The first
  // step is taken exactly, because it may start at a close pass to zero.
  HWY_INLINE void apply_bla(const Bla& bla) {
    // b may overflow and dc underflow a double, while their product does not; so b takes dc's unit.
    const auto a = VectorMap<Real>::of(bla.a, 0), b = VectorMap<Real>::of(bla.b, setup_.unit);
    const C step = C::of(setup_.dc_step);
    const VectorTerms<Real> terms(bla);
    for (size_t first = 0; first < size_; first += kWidth) {
      const double* fields = fields_of(first);
      State one[1];
      State& state = one[0];
      state.read(fields);
      Step(setup_, first_phase_)(first_z_, one, {read_dc(fields, unit_)}, dc_step_);
      if (Step::kCheap && bla.has_terms) terms.apply(state);
      PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) {
        const C dc = i == 0 ? read_dc(fields, Real::scale(0)) : i == 1 ? step : step.turned();
        state.values[i] = (a(state.values[i]) + b(dc)).normalised();
      }
      arrive(first, state);
    }
  }

  // Tests for escape, and rebases (Zhuoran, as above): where z = Z + d is nearer to zero than to Z, d has lost its
  // digits to cancellation, so z itself becomes the offset from the orbit's start, where Z is zero.
  HWY_INLINE void arrive(size_t first, State state) {
    double* fields = fields_of(first);
    C& d = state.values[0];
    const C z = Step::kPlain ? d : (last_z_ + d).normalised();
    const Vec start = load(fields, PointArray::kStart);
    Vec size = d.size_key();
    const Mask bounded = hn::Le(z.norm(), splat(kEscapeRadius * kEscapeRadius));
    const Mask in_time = hn::Lt(start, latest_start_);
    const Mask stays = Step::kPlain ? may_stay_ : hn::And(may_stay_, hn::Ge(z.size_key(), hn::Min(size, close_pass_)));
    const Mask lives = hn::And(bounded, in_time);
    if (HWY_UNLIKELY(!hn::AllTrue(kDoubles, hn::And(lives, stays)))) {
      d = choose(stays, d, z);
      State before;
      before.read(fields);
      state.take_where(hn::Not(bounded), before);
      size = d.size_key();
      store(hn::IfThenElse(hn::AndNot(stays, bounded), hn::Add(start, splat(arrival_)), start), fields,
            PointArray::kStart);
      const unsigned used = (1U << std::min(kWidth, size_ - first)) - 1;
      if (const unsigned eventful = used & ~bits_of(rebases_all_ ? lives : hn::And(lives, stays)); eventful != 0)
        report(first, eventful, bits_of(bounded), bits_of(in_time), events_);
    }
    state.write(fields);
    if constexpr (Step::kPlain) return;  // Only BLAs and floatexp need sizes.
    store(size, fields, PointArray::kSize);
    least_size_ = hn::Min(least_size_, size);
  }

  const KernelSetup& setup_;
  double* first_field_;
  size_t size_;
  std::vector<Event>& events_;
  Vec unit_;
  C dc_step_;
  Vec close_pass_;
  // Of the current run or BLA.
  size_t first_phase_ = 0;
  const FloatExp* exact_folds_ = nullptr;
  C first_z_{}, last_z_{};
  Vec latest_start_{}, least_size_{};
  Mask may_stay_{};
  double arrival_ = 0;
  bool rebases_all_ = false;
};

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
