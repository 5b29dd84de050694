#include "iterate/sampler/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "iterate/sampler/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "iterate/sampler/advance-inl.h"
#include "iterate/sampler/tails-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

using Plain = Complex<DoubleVector>;

template <int kTangents>
HWY_INLINE void write_results(const KernelSetup& setup, const PointState<DoubleVector, kTangents>& state, Vec steps,
                              Vec lead, const double* fields, size_t used, const Results& results) {
  const Plain& z = state.values[0];
  const Vec norm = hn::IfThenElse(hn::Lt(z.norm(), splat(0x1p1023)), z.norm(), splat(0x1p1023));
  const Vec log_size = hn::Mul(hn::Log(kDoubles, norm), splat(0.5));
  const Vec log_log = hn::Log(kDoubles, hn::Mul(log_size, splat(std::numbers::log2e)));
  const Vec count = hn::NegMulAdd(log_log, splat(setup.per_log_power), hn::Add(steps, hn::Add(lead, splat(1))));
  const Mask escaped = hn::And(hn::Gt(norm, splat(kEscapeRadius * kEscapeRadius)), hn::Le(steps, splat(setup.dwell)));
  HWY_ALIGN double counts[kWidth];
  hn::Store(hn::IfThenElse(escaped, count, splat(NAN)), kDoubles, counts);
  const double* ids = fields + PointArray::kId * PointArray::kBlock;
  for (size_t i = 0; i < used; ++i) results.counts[static_cast<int64_t>(ids[i])] = counts[i];

  if constexpr (kTangents > 0) {
    HWY_ALIGN double gradient[2][kWidth];
    const DoubleVector scale{hn::Div(splat(1), hn::Mul(norm, log_size))};
    for (int axis = 0; axis < 2; ++axis) {
      const Plain along = axis < kTangents ? state.values[1 + axis] : state.values[1].turned();
      const Vec slope = mul_add(z.re * scale, along.re, z.im * scale * along.im).value;
      // A derivative that overflowed belongs to a point that all but touches the set.
      const Vec most = splat(Results::kSteepest);
      hn::Store(hn::IfThenElse(hn::Lt(hn::Abs(slope), most), slope, most), kDoubles, gradient[axis]);
    }
    float *x = results.plane(Channel::kGradient, 0), *y = results.plane(Channel::kGradient, 1);
    for (size_t i = 0; i < used; ++i) {
      const auto id = static_cast<int64_t>(ids[i]);
      x[id] = static_cast<float>(gradient[0][i]);
      y[id] = static_cast<float>(gradient[1][i]);
    }
  }
}

// Repeats the last run with a test at every step. So near its escape a point is well conditioned, and needs no
// reference. Rounding may let it stay a few steps longer than it did the first time.
template <class Step, int kTangents>
void finish(const KernelSetup& setup, size_t phase, PointArray& points, const Results& results) {
  constexpr size_t kVectors = kTangents == 0 ? 4 : 1;
  constexpr int kMostSteps = 256;
  const Plain zero = Plain::of(std::complex<double>());
  const Plain dc_step = Plain::of(setup.dc_step * power_of_two(setup.unit));
  for (size_t first = 0; first < points.size(); first += kVectors * kWidth) {
    PointState<DoubleVector, kTangents> state[kVectors], next[kVectors];
    Plain c[kVectors];
    Vec steps[kVectors], leads[kVectors];
    Mask bounded[kVectors];
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const size_t index = first + v * kWidth;
      const double* fields = points.at(index);
      state[v].read(fields);
      c[v] = Plain::of(setup.c) + Plain{DoubleVector::scaled(load(fields, PointArray::kDcRe), setup.unit),
                                        DoubleVector::scaled(load(fields, PointArray::kDcIm), setup.unit)};
      steps[v] = load(fields, PointArray::kStart);
      next[v] = state[v];
      leads[v] = splat(0);
      bounded[v] = hn::FirstN(kDoubles, std::min(kWidth, points.size() - std::min(index, points.size())));
    }
    Step step(setup, phase);
    for (int taken = 1; taken <= kMostSteps; ++taken) {
      step(zero, next, c, dc_step);
      const Vec lead = splat(Step::kCheap ? 0 : setup.lines->count_lead(static_cast<int64_t>(phase) + taken));
      Mask any = hn::FirstN(kDoubles, 0);
      PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
        state[v].take_where(bounded[v], next[v]);
        if constexpr (Step::kCheap) next[v] = state[v];  // So that they share registers.
        steps[v] = hn::IfThenElse(bounded[v], hn::Add(steps[v], splat(1)), steps[v]);
        if constexpr (!Step::kCheap) leads[v] = hn::IfThenElse(bounded[v], lead, leads[v]);
        bounded[v] = hn::And(bounded[v], hn::Le(state[v].values[0].norm(), splat(kEscapeRadius * kEscapeRadius)));
        any = hn::Or(any, bounded[v]);
      }
      if (hn::AllFalse(kDoubles, any)) break;
    }
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const size_t index = first + v * kWidth;
      if (index >= points.size()) continue;
      state[v].values[0].write(points.at(index), 0, kTangents);
      store(steps[v], points.at(index), PointArray::kStart);
      write_results(setup, state[v], steps[v], leads[v], points.at(index), std::min(kWidth, points.size() - index),
                    results);
    }
  }
}

template <class Real>
HWY_INLINE void write_seed(const Plain& value, int64_t exponent, double* fields, int which, int tangents) {
  const Complex<Real> scaled{Real::scaled(value.re.value, exponent), Real::scaled(value.im.value, exponent)};
  scaled.write(fields, which, tangents);
  if (which == 0) store(scaled.size_key(), fields, PointArray::kSize);
}

HWY_INLINE Vec load_padded(const std::vector<double>& values, size_t first) {
  if (first + kWidth <= values.size()) return hn::LoadU(kDoubles, &values[first]);
  HWY_ALIGN double padded[kWidth] = {};
  for (size_t i = first; i < values.size(); ++i) padded[i - first] = values[i];
  return hn::Load(kDoubles, padded);
}

void seed(const KernelSetup& setup, const Patch& patch, std::complex<double> origin, const Series& series, double start,
          PointArray& points) {
  constexpr size_t kVectors = 4;
  points.resize(patch.x.size());
  const int tangents = points.tangents();
  const DoubleVector per_radius = DoubleVector::of(1 / series.radius);
  const auto write = points.is_floatexp() ? write_seed<FloatExpVector> : write_seed<DoubleVector>;
  for (size_t first = 0; first < points.size(); first += kVectors * kWidth) {
    Plain t[kVectors], d[kVectors], slope[kVectors];
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const size_t index = first + v * kWidth;
      const Plain position{{load_padded(patch.x, index)}, {load_padded(patch.y, index)}};
      const Plain dc = mul_add(position, Plain::of(setup.dc_step), Plain::of(origin));
      double* fields = points.at(index);
      store(dc.re.value, fields, PointArray::kDcRe);
      store(dc.im.value, fields, PointArray::kDcIm);
      store(splat(start), fields, PointArray::kStart);
      store(load_padded(patch.id, index), fields, PointArray::kId);
      const Plain offset = position + Plain::of(-series.center);
      t[v] = {offset.re * per_radius, offset.im * per_radius};
      d[v] = slope[v] = Plain::of(std::complex<double>());
    }
    for (int k = series.term_count - 1; k >= 0; --k) {
      const Plain term = Plain::of(series.terms[k]);
      PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
        if (tangents > 0) slope[v] = mul_add(slope[v], t[v], d[v]);
        d[v] = mul_add(d[v], t[v], term);
      }
    }
    PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      double* fields = points.at(first + v * kWidth);
      const Plain tangent{slope[v].re * per_radius, slope[v].im * per_radius};
      write(Plain{d[v]}, series.exponent, fields, 0, tangents);
      for (int i = 1; i <= tangents; ++i)
        write(i == 1 ? tangent : tangent.turned(), series.exponent, fields, i, tangents);
    }
  }
}

Extent extent(const PointArray& points) {
  const double* sizes = points.at(0, PointArray::kSize);
  const Vec any = splat(*sizes);
  Vec least = any, greatest = any;
  size_t first = 0;
  for (; first + PointArray::kBlock <= points.size(); first += PointArray::kBlock) {
    Vec low = hn::Load(kDoubles, sizes), high = low;
    PLUNGE_UNROLL for (size_t i = kWidth; i < PointArray::kBlock; i += kWidth) {
      low = hn::Min(low, hn::Load(kDoubles, sizes + i));
      high = hn::Max(high, hn::Load(kDoubles, sizes + i));
    }
    least = hn::Min(least, low);
    greatest = hn::Max(greatest, high);
    sizes += points.fields() * PointArray::kBlock;
  }
  for (; first < points.size(); first += kWidth, sizes += kWidth) {
    const Mask used = hn::FirstN(kDoubles, points.size() - first);
    const Vec size = hn::IfThenElse(used, hn::Load(kDoubles, sizes), any);
    least = hn::Min(least, size);
    greatest = hn::Max(greatest, size);
  }
  return {hn::GetLane(hn::MinOfLanes(kDoubles, least)), hn::GetLane(hn::MaxOfLanes(kDoubles, greatest))};
}

void select(const PointArray& points, double key, PointSet& below) {
  constexpr size_t kBits = PointSet::kWordBits;
  const size_t size = points.size(), stride = points.fields() * PointArray::kBlock;
  if (below.words.size() <= size / kBits) below.words.resize(size / kBits + 1);
  below.is_inverted = false;
  below.size = 0;
  const double* sizes = points.at(0, PointArray::kSize);
  for (size_t first = 0; first < size; first += kBits) {
    const size_t used = std::min(kBits, size - first);
    uint64_t word = 0;
    for (size_t block = 0; block < used; block += PointArray::kBlock, sizes += stride) {
      PLUNGE_UNROLL for (size_t i = 0; i < PointArray::kBlock; i += kWidth) word |=
          uint64_t{bits_of(hn::Lt(hn::Load(kDoubles, sizes + i), splat(key)))} << (block + i);
    }
    below.words[first / kBits] = word;
    below.size += hwy::PopCount(word << (kBits - used));
  }
}

template <class Step, int kTangents, bool kMayBeFloatExp>
size_t advance(const KernelSetup& setup, const Move& move, PointArray& points, std::vector<Event>& events) {
  if constexpr (kMayBeFloatExp) {
    if (points.is_floatexp()) return Advance<Step, FloatExpVector, kTangents>::run(setup, move, points, events);
  }
  return Advance<Step, DoubleVector, kTangents>::run(setup, move, points, events);
}

// PlainStep is Step about Z = 0.
template <class Step, class PlainStep, bool kMayBeFloatExp>
Kernels kernels_of(int tangents) {
  constexpr int kTangents = Step::kCheap ? 1 : 2;
  return {.advance = tangents == 0 ? advance<Step, 0, kMayBeFloatExp> : advance<Step, kTangents, kMayBeFloatExp>,
          .finish = tangents == 0 ? finish<PlainStep, 0> : finish<PlainStep, kTangents>,
          .seed = seed,
          .extent = extent,
          .select = select,
          .replay_tails = replay_tails<PlainStep>,
          .write_tail_statistics = write_tail_statistics};
}

}  // namespace

bool is_fused() { return HWY_NATIVE_FMA != 0; }

Kernels choose_kernels(const KernelSetup& setup) {
  if (!setup.formula->perturbable()) return kernels_of<RealPower, RealPower, false>(setup.tangents);
  if (!setup.formula->is_quadratic()) {
    return setup.plain ? kernels_of<PlainOpcodes, PlainOpcodes, false>(setup.tangents)
                       : kernels_of<Opcodes<false>, PlainOpcodes, true>(setup.tangents);
  }
  return setup.plain ? kernels_of<PlainQuadratic, PlainQuadratic, false>(setup.tangents)
                     : kernels_of<Quadratic, PlainQuadratic, true>(setup.tangents);
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(choose_kernels);
HWY_EXPORT(is_fused);

Kernels kernels_for(const KernelSetup& setup) { return HWY_DYNAMIC_DISPATCH(choose_kernels)(setup); }
bool kernels_are_fused() { return HWY_DYNAMIC_DISPATCH(is_fused)(); }

}  // namespace plunge
#endif
