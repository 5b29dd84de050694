#include "picture/density/orbits.h"

#include <array>
#include <utility>

#include "core/base/unroll.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/density/orbits.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include "iterate/sampler/steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

using Plain = Complex<DoubleVector>;

constexpr size_t kVectors = 2;  // In flight, to hide each other's latency.
constexpr size_t kGroup = kVectors * kWidth;
constexpr int64_t kShortestStage = 4, kLongestStage = 256;

// The formula and the window, for vectors of points.
template <class Step>
struct Stepper {
  explicit Stepper(const OrbitTracer& tracer)
      : lines(tracer.formula.perturbable() ? tracer.formula.lines() : FormulaLines()),
        setup{.formula = &tracer.formula, .lines = &lines},
        window(tracer.window) {}
  HWY_INLINE Plain next(const Plain& z, const Plain& c) const {
    const Plain zero = Plain::of(std::complex<double>());
    PointState<DoubleVector, 0> state[] = {{{z}}};
    Step(setup, 0)(zero, state, {c}, zero);
    return state[0].values[0];
  }
  static HWY_INLINE Vec along(std::complex<double> axis, double origin, const Plain& z) {
    return hn::MulAdd(z.re.value, splat(axis.real()), hn::MulAdd(z.im.value, splat(axis.imag()), splat(origin)));
  }
  HWY_INLINE Vec right(const Plain& z) const { return along(window.x, window.x0, z); }
  HWY_INLINE Vec down(const Plain& z) const { return along(window.y, window.y0, z); }
  HWY_INLINE Mask holds(Vec x, Vec y) const {
    return hn::And(hn::Lt(hn::Abs(x), splat(window.half_width)), hn::Lt(hn::Abs(y), splat(window.half_height)));
  }

  FormulaLines lines;  // A Buddhabrot has one at most.
  KernelSetup setup;
  Window window;
};

// The orbits that have not ended, a column for each value.
class ActiveOrbits {
 public:
  enum Column { kRe, kIm, kCRe, kCIm, kMarkRe, kMarkIm, kHits, kOrbit, kSurvived, kColumns };

  explicit ActiveOrbits(std::span<const std::complex<double>> parameters)
      : count(parameters.size()), rows_(count + kGroup + 8) {
    values_.resize(kColumns * rows_);
    for (size_t i = 0; i < count; ++i) {
      at(kRe, i) = at(kCRe, i) = at(kMarkRe, i) = parameters[i].real();
      at(kIm, i) = at(kCIm, i) = at(kMarkIm, i) = parameters[i].imag();
      at(kOrbit, i) = static_cast<double>(i);
    }
  }
  double& at(int column, size_t i) { return values_[column * rows_ + i]; }
  HWY_INLINE Vec get(int column, size_t i) { return hn::LoadU(kDoubles, &at(column, i)); }
  HWY_INLINE Plain point(int column, size_t i) { return {{get(column, i)}, {get(column + 1, i)}}; }
  HWY_INLINE void set(int column, size_t i, Vec value) { hn::StoreU(value, kDoubles, &at(column, i)); }

  size_t count;

 private:
  size_t rows_;
  std::vector<double> values_;
};

// Takes a group up to `steps` further. An orbit stops where it escapes, or comes within `near` of its mark.
template <class Step>
void advance(const Stepper<Step>& stepper, ActiveOrbits& active, size_t first, int64_t steps, double near) {
  Plain z[kVectors], c[kVectors], mark[kVectors];
  Vec hits[kVectors], survived[kVectors];
  Mask alive[kVectors];
  PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
    const size_t i = first + v * kWidth;
    z[v] = active.point(ActiveOrbits::kRe, i), c[v] = active.point(ActiveOrbits::kCRe, i);
    mark[v] = active.point(ActiveOrbits::kMarkRe, i);
    hits[v] = active.get(ActiveOrbits::kHits, i), survived[v] = splat(0);
    alive[v] = hn::FirstN(kDoubles, kWidth);
  }
  const Vec one = splat(1);
  for (int64_t step = 0; step < steps; ++step) {
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const Plain next = stepper.next(z[v], c[v]);
      z[v] = choose(alive[v], next, z[v]);
      const Mask hit = hn::And(alive[v], stepper.holds(stepper.right(next), stepper.down(next)));
      hits[v] = hn::Add(hits[v], hn::IfThenElseZero(hit, one));
      const Plain from_mark{{hn::Sub(next.re.value, mark[v].re.value)}, {hn::Sub(next.im.value, mark[v].im.value)}};
      const Mask bounded = hn::Le(next.norm(), splat(kEscapeRadius * kEscapeRadius));
      alive[v] = hn::And(alive[v], hn::And(bounded, hn::Gt(from_mark.norm(), splat(near * near))));
      survived[v] = hn::Add(survived[v], hn::IfThenElseZero(alive[v], one));
    }
  }
  PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
    const size_t i = first + v * kWidth;
    active.set(ActiveOrbits::kRe, i, z[v].re.value), active.set(ActiveOrbits::kIm, i, z[v].im.value);
    active.set(ActiveOrbits::kHits, i, hits[v]), active.set(ActiveOrbits::kSurvived, i, survived[v]);
  }
}

// Records each orbit that ended in a stage, and closes up the rest.
void retire(ActiveOrbits& active, Range stage, int64_t marked, int64_t dwell, std::vector<OrbitEnd>& ends) {
  size_t kept = 0;
  for (size_t i = 0; i < active.count; ++i) {
    const auto survived = static_cast<int64_t>(active.at(ActiveOrbits::kSurvived, i));
    const bool stopped = survived < stage.size();
    if (!stopped && stage.end < dwell) {
      for (int column = 0; column < ActiveOrbits::kSurvived; ++column) active.at(column, kept) = active.at(column, i);
      ++kept;
      continue;
    }
    const std::complex<double> z(active.at(ActiveOrbits::kRe, i), active.at(ActiveOrbits::kIm, i));
    const bool escaped = !(z.real() * z.real() + z.imag() * z.imag() <= kEscapeRadius * kEscapeRadius);
    const int64_t last = stopped ? stage.first + survived + 1 : dwell;
    ends.push_back({.orbit = static_cast<uint32_t>(active.at(ActiveOrbits::kOrbit, i)),
                    .escaped = escaped,
                    .last = last,
                    .period = stopped && !escaped ? last - marked : 0,
                    .z = z,
                    .hits = active.at(ActiveOrbits::kHits, i)});
  }
  active.count = kept;
}

// Brent's cycle search: each orbit is compared with its mark, which moves up whenever the step count has doubled.
template <class Step>
void follow_with(const OrbitTracer& tracer, std::span<const std::complex<double>> parameters, int64_t dwell,
                 std::vector<OrbitEnd>& ends, const Task& task) {
  const Stepper<Step> stepper(tracer);
  // An orbit that creeps through a gap in steps of d needs pi / sqrt(d) of them, so it cannot escape within the dwell.
  const double creeping = 1 / (static_cast<double>(dwell) * static_cast<double>(dwell));
  const double near = std::max(std::min(tracer.window.pixel_size() / 1000, creeping), 1e-15);
  ActiveOrbits active(parameters);
  for (int64_t step = 1, marked = 1; active.count > 0;) {
    task.check();
    const Range stage{step, std::min(step + std::clamp(step / 2, kShortestStage, kLongestStage), dwell)};
    for (size_t first = 0; first < active.count; first += kGroup) advance(stepper, active, first, stage.size(), near);
    retire(active, stage, marked, dwell, ends);
    step = stage.end;
    if (step < 2 * marked) continue;
    marked = step;
    std::copy_n(&active.at(ActiveOrbits::kRe, 0), active.count, &active.at(ActiveOrbits::kMarkRe, 0));
    std::copy_n(&active.at(ActiveOrbits::kIm, 0), active.count, &active.at(ActiveOrbits::kMarkIm, 0));
  }
}

// A vector of pieces, from number `first` on. Lanes past the last piece have nothing left.
struct PieceVector {
  PieceVector() = default;
  HWY_INLINE PieceVector(std::span<const OrbitPiece> pieces, size_t first) {
    HWY_ALIGN double lanes[5][kWidth] = {};
    for (size_t i = 0; i < kWidth && first + i < pieces.size(); ++i) {
      const OrbitPiece& piece = pieces[first + i];
      lanes[0][i] = piece.z.real(), lanes[1][i] = piece.z.imag(), lanes[2][i] = piece.c.real(),
      lanes[3][i] = piece.c.imag();
      lanes[4][i] = static_cast<double>(piece.length);
    }
    z = {{hn::Load(kDoubles, lanes[0])}, {hn::Load(kDoubles, lanes[1])}};
    c = {{hn::Load(kDoubles, lanes[2])}, {hn::Load(kDoubles, lanes[3])}};
    left = hn::Load(kDoubles, lanes[4]);
    numbers = hn::Mul(hn::Iota(kDoubles, static_cast<double>(first)), splat(kSide * kSide));
  }

  // Takes a step, writes its hits at `out`, and returns their number.
  template <class Step>
  HWY_INLINE size_t step(const Stepper<Step>& stepper, double* out) {
    z = stepper.next(z, c);
    const Vec x = stepper.right(z), y = stepper.down(z);
    const Mask hit = hn::And(hn::Gt(left, splat(0)), stepper.holds(x, y));
    left = hn::Sub(left, splat(1));
    const Vec row = hn::MulAdd(pixel(y, stepper.window.half_height), splat(kSide), numbers);
    hn::StoreU(hn::Compress(hn::Add(row, pixel(x, stepper.window.half_width)), hit), kDoubles, out);
    return hn::CountTrue(kDoubles, hit);
  }
  static HWY_INLINE Vec pixel(Vec offset, double half) {
    return hn::Min(hn::Floor(hn::Add(offset, splat(half))), splat(2 * half - 1));  // The sum can round up to the edge.
  }

  static constexpr double kSide = 1 << Hit::kSideBits;
  Plain z, c;
  Vec left, numbers;
};

template <class Step>
void trace_with(const OrbitTracer& tracer, std::span<const OrbitPiece> pieces, const HitSink& sink, const Task& task) {
  const Stepper<Step> stepper(tracer);
  constexpr size_t kEnough = 1024;
  std::array<double, kEnough + kLongestStage * kGroup> hits;
  size_t count = 0;
  for (size_t first = 0; first < pieces.size(); first += kGroup) {
    PieceVector vectors[kVectors];
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) vectors[v] = PieceVector(pieces, first + v * kWidth);
    const std::span<const OrbitPiece> group = pieces.subspan(first, std::min(kGroup, pieces.size() - first));
    for (int64_t left = std::ranges::max(group, {}, &OrbitPiece::length).length; left > 0; left -= kLongestStage) {
      for (int64_t step = std::min(left, kLongestStage); step > 0; --step) {
        PLUNGE_UNROLL for (PieceVector& vector : vectors) count += vector.step(stepper, &hits[count]);
      }
      if (count >= kEnough) sink(std::span(hits).first(std::exchange(count, 0)));
      task.check();
    }
  }
  sink(std::span(hits).first(count));
}

template <class Work>
void with_step_of(const Formula& formula, const Work& work) {
  if (formula.is_quadratic()) return work(std::type_identity<PlainQuadratic>());
  return formula.perturbable() ? work(std::type_identity<PlainOpcodes>()) : work(std::type_identity<RealPower>());
}

void follow_orbits(const OrbitTracer& tracer, std::span<const std::complex<double>> parameters, int64_t dwell,
                   std::vector<OrbitEnd>& ends, const Task& task) {
  with_step_of(tracer.formula,
               [&](auto step) { follow_with<typename decltype(step)::type>(tracer, parameters, dwell, ends, task); });
}

void trace_pieces(const OrbitTracer& tracer, std::span<const OrbitPiece> pieces, const HitSink& sink,
                  const Task& task) {
  with_step_of(tracer.formula,
               [&](auto step) { trace_with<typename decltype(step)::type>(tracer, pieces, sink, task); });
}

}  // namespace
}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(follow_orbits);
HWY_EXPORT(trace_pieces);

void OrbitTracer::follow(std::span<const std::complex<double>> parameters, int64_t dwell, std::vector<OrbitEnd>& ends,
                         const Task& task) const {
  ends.clear();
  HWY_DYNAMIC_DISPATCH(follow_orbits)(*this, parameters, dwell, ends, task);
}

void OrbitTracer::trace(std::span<const OrbitPiece> pieces, const HitSink& sink, const Task& task) const {
  if (pieces.size() > Hit::kMostPieces) throw std::logic_error("too many pieces to number");
  HWY_DYNAMIC_DISPATCH(trace_pieces)(*this, pieces, sink, task);
}

}  // namespace plunge
#endif
