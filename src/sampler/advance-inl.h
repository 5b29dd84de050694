// The inner loop: it takes all points from one checkpoint to another.
// Included once for each Highway target.
#if defined(PLUNGE_SAMPLER_ADVANCE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_SAMPLER_ADVANCE_INL_H
#undef PLUNGE_SAMPLER_ADVANCE_INL_H
#else
#define PLUNGE_SAMPLER_ADVANCE_INL_H
#endif

#include "base/unroll.h"
#include "sampler/steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// One vector of points in flight: d, and its derivatives along the batch's x and y.
template <class Real, int kTangents>
struct PointState {
  using C = Complex<Real>;
  C values[1 + kTangents];

  HWY_INLINE void read(const double* fields) {
    PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) values[i] = C::read(fields, i, kTangents);
  }
  HWY_INLINE void write(double* fields) const {
    PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) values[i].write(fields, i, kTangents);
  }
  HWY_INLINE void take_where(Mask mask, const PointState& other) {
    PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) values[i] = choose(mask, other.values[i], values[i]);
  }
  template <class Step>
  HWY_INLINE void step(const Setting& setting, const C& reference, const C& dc, const C& dc_step) {
    PLUNGE_UNROLL for (int i = 1; i <= kTangents; ++i) {
      values[i] =
          Step::tangent(setting, reference + values[0], values[i], i == 1 ? dc_step : dc_step.turned()).normalised();
    }
    values[0] = Step::step(setting, reference, values[0], dc).normalised();
  }
};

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

template <class Step, class Real, int kTangents>
class Advance {
 public:
  static void run(const Setting& setting, const Move& move, PointArray& points, std::vector<Event>& events) {
    const Advance advance(setting, move, points, events);
    if (move.bla != nullptr) return advance.apply_bla();
    size_t first = 0;
    if constexpr (Step::kCheap && !Real::kIsFloatExp && kTangents == 0) {
      // A step takes 10 cycles from end to end and issues in 2, so five or six vectors must be in flight.
      constexpr size_t kMost = HWY_TARGET == HWY_AVX2 ? 5 : 6;
      for (; first + 4 * kWidth < points.size(); first += kMost * kWidth) advance.template iterate<kMost>(first);
      for (; first + 2 * kWidth < points.size(); first += 4 * kWidth) advance.template iterate<4>(first);
    }
    constexpr size_t kFew = Real::kIsFloatExp || kTangents == 2 ? 1 : Step::kCheap && kTangents == 1 ? 3 : 2;
    for (; first < points.size(); first += kFew * kWidth) advance.template iterate<kFew>(first);
  }

 private:
  using C = Complex<Real>;
  using State = PointState<Real, kTangents>;

  Advance(const Setting& setting, const Move& move, PointArray& points, std::vector<Event>& events)
      : setting_(setting),
        move_(move),
        points_(points),
        events_(events),
        from_(move.from),
        to_(move.to),
        first_z_(C::of(from_.z)),
        last_z_(C::of(to_.z)),
        dc_step_{Real::scaled(splat(setting.dc_step.real()), setting.unit),
                 Real::scaled(splat(setting.dc_step.imag()), setting.unit)},
        latest_start_(splat(setting.dwell - static_cast<double>(to_.index))),
        close_pass_(splat(points.size_key(setting.close_pass))),
        rebases_all_(move.ends_orbit) {}

  static HWY_INLINE C read_dc(const double* fields, int64_t unit) {
    return {Real::scaled(load(fields, PointArray::kDcRe), unit), Real::scaled(load(fields, PointArray::kDcIm), unit)};
  }

  // No test is made between checkpoints: an escaped point just grows, at worst to infinity or NaN.
  template <size_t kVectors>
  HWY_INLINE void iterate(size_t first) const {
    State state[kVectors];
    C dc[kVectors];
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const double* fields = points_.at(first + v * kWidth);
      state[v].read(fields);
      dc[v] = read_dc(fields, setting_.unit);
    }
    const std::complex<double>*z = move_.z, *end = z + move_.steps();
    for (C reference = first_z_; z != end; reference = C::of(*++z)) {
      PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
        state[v].template step<Step>(setting_, reference, dc[v], dc_step_);
      }
    }
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) arrive(first + v * kWidth, state[v]);
  }

  // Bilinear approximation (BLA; Zhuoran, "Another solution to perturbation glitches", fractalforums.org, 2021). While
  // d is tiny beside Z, d' = (2Z + d) d + dc is linear in d and dc, so any run of steps is d' = A d + B dc. The first
  // step is taken exactly, because it may start at a close pass to zero.
  HWY_INLINE void apply_bla() const {
    // b may overflow and dc underflow a double, while their product does not; so b takes dc's unit.
    const auto a = VectorMap<Real>::of(move_.bla->a, 0), b = VectorMap<Real>::of(move_.bla->b, setting_.unit);
    const C step = C::of(setting_.dc_step);
    for (size_t first = 0; first < points_.size(); first += kWidth) {
      const double* fields = points_.at(first);
      State state;
      state.read(fields);
      state.template step<Step>(setting_, first_z_, read_dc(fields, setting_.unit), dc_step_);
      PLUNGE_UNROLL for (int i = 0; i <= kTangents; ++i) {
        const C dc = i == 0 ? read_dc(fields, 0) : i == 1 ? step : step.turned();
        state.values[i] = (a(state.values[i]) + b(dc)).normalised();
      }
      arrive(first, state);
    }
  }

  // Tests for escape, and rebases (Zhuoran, as above): where z = Z + d is nearer to zero than to Z, d has lost its
  // digits
  // to cancellation, so z itself becomes the offset from the orbit's start, where Z is zero.
  HWY_INLINE void arrive(size_t first, State state) const {
    double* fields = points_.at(first);
    C& d = state.values[0];
    const C z = (last_z_ + d).normalised();
    const Mask bounded = hn::Le(z.norm(), splat(kEscapeRadius * kEscapeRadius));
    const Mask in_time = hn::Lt(load(fields, PointArray::kStart), latest_start_);
    const Mask stays = hn::Ge(z.size_key(), rebases_all_ ? splat(HUGE_VAL) : hn::Min(d.size_key(), close_pass_));
    if (const unsigned carries_on = bits_of(hn::And(hn::And(bounded, in_time), stays));
        carries_on != (1U << kWidth) - 1) {
      d = choose(stays, d, z);
      State before;
      before.read(fields);
      state.take_where(hn::Not(bounded), before);
      report(first, carries_on, bits_of(bounded), bits_of(in_time));
    }
    state.write(fields);
    store(d.size_key(), fields, PointArray::kSize);
  }

  HWY_INLINE void report(size_t first, unsigned carries_on, unsigned bounded, unsigned in_time) const {
    const size_t used = std::min(kWidth, points_.size() - std::min(first, points_.size()));
    for (unsigned rest = ~carries_on & ((1U << used) - 1); rest != 0; rest &= rest - 1) {
      const int i = std::countr_zero(rest);
      const Event::Kind unescaped = (in_time >> i & 1) != 0 ? Event::kRebased : Event::kOutOfDwell;
      events_.push_back({static_cast<uint32_t>(first + i), (bounded >> i & 1) != 0 ? unescaped : Event::kEscaped});
    }
  }

  const Setting& setting_;
  const Move& move_;
  PointArray& points_;
  std::vector<Event>& events_;
  const Checkpoint &from_, &to_;
  C first_z_, last_z_, dc_step_;
  Vec latest_start_, close_pass_;
  bool rebases_all_;
};

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
