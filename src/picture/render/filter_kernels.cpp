#include "picture/render/filter_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/render/filter_kernels.cpp"
#include <hwy/foreach_target.h>

#include "picture/render/pixel_vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

constexpr hn::Rebind<hwy::float16_t, Floats> kHalves;

HWY_INLINE hn::Vec<Floats> load_halves(const uint16_t* from) {
  return hn::PromoteTo(kFloats, hn::LoadU(kHalves, reinterpret_cast<const hwy::float16_t*>(from)));
}

// As many whole pixels as a vector holds.
#if HWY_TARGET == HWY_SCALAR
using Pixels = Quad;
constexpr size_t kPixels = 1;
HWY_INLINE Pixels no_pixels() { return Quad{}; }
HWY_INLINE Pixels add_weighted(Pixels sum, Pixels pixels, float weight) { return sum + pixels * weight; }
HWY_INLINE Pixels load_pixels(const Pixel* from) { return quad(*from); }
HWY_INLINE Pixels load_pixels(const HalfPixel* from) {
  const auto part = [from](size_t index) { return hn::GetLane(load_halves(&from->parts[index])); };
  return Quad{part(0), part(1), part(2), 0};
}
HWY_INLINE Pixels gather_pixels(const Pixel* table, const uint32_t* entries) {
  return quad(colour_at(table, *entries));
}
HWY_INLINE void scatter_pixels(Pixels pixels, Pixel* to, size_t /*stride*/) { quad(*to) = pixels; }
#else
using Pixels = hn::Vec<Floats>;
constexpr size_t kPixels = kFloatLanes / 4;
HWY_INLINE Pixels no_pixels() { return hn::Zero(kFloats); }
HWY_INLINE Pixels add_weighted(Pixels sum, Pixels pixels, float weight) {
  return hn::MulAdd(pixels, splat(weight), sum);
}
HWY_INLINE Pixels load_pixels(const Pixel* from) { return hn::LoadU(kFloats, &from->r); }
HWY_INLINE Pixels load_pixels(const HalfPixel* from) { return load_halves(from->parts.data()); }
template <class Tag = Floats>
HWY_INLINE hn::Vec<Tag> gather_pixels(const Pixel* table, const uint32_t* entries) {
  if constexpr (constexpr size_t kHalf = hn::MaxLanes(Tag()) / 8; kHalf == 0) {
    return hn::Load(Tag(), &colour_at(table, *entries).r);
  } else {
    return hn::Combine(Tag(), gather_pixels<hn::Half<Tag>>(table, entries + kHalf),
                       gather_pixels<hn::Half<Tag>>(table, entries));
  }
}
template <class Tag = Floats>
HWY_INLINE void scatter_pixels(hn::Vec<Tag> pixels, Pixel* to, size_t stride) {
  if constexpr (constexpr size_t kHalf = hn::MaxLanes(Tag()) / 8; kHalf == 0) {
    hn::Store(pixels, Tag(), &to->r);
  } else {
    scatter_pixels<hn::Half<Tag>>(hn::LowerHalf(hn::Half<Tag>(), pixels), to, stride);
    scatter_pixels<hn::Half<Tag>>(hn::UpperHalf(hn::Half<Tag>(), pixels), to + kHalf * stride, stride);
  }
}
#endif

// Asks for one more cache line of some arrays at each step.
struct Prefetcher {
  static constexpr int kLine = 64;  // The arrays are whole lines.
  std::span<const std::span<const std::byte>> arrays{};
  const std::byte *next = nullptr, *end = nullptr;

  HWY_INLINE void step() {
    if (HWY_UNLIKELY(next == end)) {
      if (arrays.empty()) return;
      next = arrays.front().data();
      end = next + arrays.front().size();
      arrays = arrays.subspan(1);
    }
    __builtin_prefetch(next, 0, 2);
    next += kLine;
  }
};

// `read(row, column)` gives a vector of samples.
template <size_t kTaps, class Read>
HWY_INLINE void filter(const Read& read, size_t columns, const FilterAxis& axis, Range outputs, Rows<Pixel> out,
                       Prefetcher upcoming = {}) {
  constexpr size_t kVectors = kFloatLanes == 16 ? 4 : 2;  // As many running sums as fit in the registers.
  const Range bins = axis.bins_for(outputs);
  const int64_t top = axis.first_sample(bins.first);
  for (size_t column = 0; column < columns; column += kVectors * kPixels) {
    Pixels sums[kTaps][kVectors];
    PLUNGE_UNROLL for (auto& tap : sums) { PLUNGE_UNROLL for (Pixels& sum : tap) sum = no_pixels(); }
    const float* weights = axis.weights(top);
    for (int64_t bin = 0, row = 0; bin < bins.size(); ++bin) {
      for (const int64_t end = axis.first_sample(bins.first + bin + 1) - top; row < end; ++row, weights += kTaps) {
        upcoming.step();
        PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
          const Pixels samples = read(row, column + v * kPixels);
          PLUNGE_UNROLL for (size_t tap = 0; tap < kTaps; ++tap) {
            sums[tap][v] = add_weighted(sums[tap][v], samples, weights[tap]);
          }
        }
      }
      const int64_t finished = bin + 1 - static_cast<int64_t>(kTaps);
      PLUNGE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
        if (finished >= 0)
          scatter_pixels(sums[0][v], out.data + (column + v * kPixels) * out.stride + finished, out.stride);
        PLUNGE_UNROLL for (size_t tap = 1; tap < kTaps; ++tap) sums[tap - 1][v] = sums[tap][v];
        sums[kTaps - 1][v] = no_pixels();
      }
    }
  }
}

void filter_pixels(Rows<const Pixel> in, size_t columns, const FilterAxis& axis, Range outputs, Rows<Pixel> out) {
  const auto read = [in](int64_t row, size_t column) HWY_ATTR { return load_pixels(in.row(row) + column); };
  axis.taps() == 4 ? filter<4>(read, columns, axis, outputs, out) : filter<6>(read, columns, axis, outputs, out);
}

void filter_entries(Rows<const uint32_t> in, const Pixel* table, size_t columns, const FilterAxis& axis, Range outputs,
                    Rows<Pixel> out, std::span<const std::span<const std::byte>> upcoming) {
  const auto read = [in, table](int64_t row, size_t column)
                        HWY_ATTR { return gather_pixels(table, in.row(row) + column); };
  axis.taps() == 4 ? filter<4>(read, columns, axis, outputs, out, {upcoming})
                   : filter<6>(read, columns, axis, outputs, out, {upcoming});
}

void blend(const Pixel* over, const WindowRow& window, int64_t first, int64_t count, Pixel* under) {
  for (int64_t i = 0; i < count; i += kFloatLanes) {
    const auto place = hn::Iota(kFloats, static_cast<float>(first + i));
    const auto smoothstep = [&](float start, float step) HWY_ATTR {
      const auto depth = hn::Sub(splat(window.outer), hn::Abs(hn::MulAdd(place, splat(step), splat(start))));
      const auto t = hn::Min(hn::Max(depth, splat(0)), splat(1));
      return hn::Mul(hn::Mul(t, t), hn::NegMulAdd(splat(2), t, splat(3)));
    };
    HWY_ALIGN float covers[kFloatLanes];
    const auto across = hn::Mul(splat(window.opacity), smoothstep(window.start.real(), window.step.real()));
    hn::Store(hn::Mul(across, smoothstep(window.start.imag(), window.step.imag())), kFloats, covers);
    for (int64_t x = i; x < std::min<int64_t>(count, i + kFloatLanes); ++x)
      quad(under[x]) = quad(under[x]) * (1 - covers[x - i]) + quad(over[x]) * covers[x - i];
  }
}

void to_half(const Pixel* in, size_t count, HalfPixel* out) {
  const auto* from = reinterpret_cast<const float*>(in);
  auto* to = reinterpret_cast<hwy::float16_t*>(out);
  for (size_t i = 0; i < 4 * count; i += kFloatLanes)
    hn::StoreU(hn::DemoteTo(kHalves, hn::LoadU(kFloats, from + i)), kHalves, to + i);
}

// Along one axis, the first of the four pixels that each of some points reads, and their Catmull-Rom weights.
struct Taps {
  static constexpr int kPoints = 16;
  HWY_ALIGN int32_t first[kPoints];
  HWY_ALIGN float weights[4][kPoints];

  // The loops are plain enough for the compiler to vectorise.
  HWY_INLINE void place(double start, double step, int from) {
    for (int i = 0; i < kPoints; ++i) {
      const double position = start + step * (from + i);
      const auto whole = static_cast<int32_t>(position);
      const auto t = static_cast<float>(position - whole);
      first[i] = whole - 1;
      weights[0][i] = ((-0.5F * t + 1) * t - 0.5F) * t;
      weights[1][i] = (1.5F * t - 2.5F) * t * t + 1;
      weights[2][i] = ((-1.5F * t + 2) * t + 0.5F) * t;
      weights[3][i] = (0.5F * t - 0.5F) * t * t;
    }
  }
};

// Interpolates four columns down to the height of point `i`.
template <class Element>
HWY_INLINE void interpolate_down(Rows<const Element> in, const Taps& down, int i, Pixel* out) {
  PLUNGE_UNROLL for (size_t column = 0; column < 4; column += kPixels) {
    Pixels sum = no_pixels();
    PLUNGE_UNROLL for (size_t row = 0; row < 4; ++row) {
      sum = add_weighted(sum, load_pixels(in.row(row) + column), down.weights[row][i]);
    }
    scatter_pixels(sum, out + column, 1);
  }
}

HWY_INLINE void interpolate_across(const Pixel* columns, const Taps& across, int i, float weight, Pixel& out) {
  const Quad value = (quad(columns[0]) * across.weights[0][i] + quad(columns[1]) * across.weights[1][i]) +
                     (quad(columns[2]) * across.weights[2][i] + quad(columns[3]) * across.weights[3][i]);
  quad(out) = weight < 1 ? quad(out) + (value - quad(out)) * weight : value;
}

constexpr size_t kWidestRow = 128;

// A line along a row of the canvas shares its columns between points, for the same result.
template <class Element>
void resample_along_row(Rows<const Element> in, const Scanline& line, Pixel* out) {
  Taps across, down;
  down.place(line.start.y, 0, 0);
  Pixel columns[kWidestRow];
  const int64_t first = (static_cast<int64_t>(line.start.x) - 1) / 4 * 4;
  const int64_t end = static_cast<int64_t>(line.start.x + line.step.x * static_cast<double>(line.count - 1)) + 3;
  for (int64_t x = first; x < end; x += 4) interpolate_down(in.from(x, down.first[0]), down, 0, columns + x);
  const float weight = line.weight;
  for (int from = 0; from < line.count; from += Taps::kPoints) {
    across.place(line.start.x, line.step.x, from);
    for (int i = 0, last = std::min(Taps::kPoints, static_cast<int>(line.count) - from); i < last; ++i)
      interpolate_across(columns + across.first[i], across, i, weight, out[from + i]);
  }
}

template <class Element>
void resample(Rows<const Element> in, const Scanline& line, Pixel* out) {
  if (line.step.y == 0 && line.step.x > 0 && in.stride <= kWidestRow) return resample_along_row(in, line, out);
  const float weight = line.weight;
  Taps across, down;
  for (int from = 0; from < line.count; from += Taps::kPoints) {
    across.place(line.start.x, line.step.x, from);
    down.place(line.start.y, line.step.y, from);
    for (int i = 0, end = std::min(Taps::kPoints, static_cast<int>(line.count) - from); i < end; ++i) {
      Pixel columns[4];
      interpolate_down<Element>({in.row(down.first[i]) + across.first[i], in.stride}, down, i, columns);
      interpolate_across(columns, across, i, weight, out[from + i]);
    }
  }
}

}  // namespace

FilterKernels choose_filter_kernels() {
  return {.filter_pixels = filter_pixels,
          .filter_entries = filter_entries,
          .blend = blend,
          .to_half = to_half,
          .resample = resample<Pixel>,
          .resample_half = resample<HalfPixel>};
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(choose_filter_kernels);

FilterKernels filter_kernels() { return HWY_DYNAMIC_DISPATCH(choose_filter_kernels)(); }

}  // namespace plunge
#endif
