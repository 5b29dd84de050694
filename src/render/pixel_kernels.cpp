#include "render/pixel_kernels.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/pixel_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "base/unroll.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kRowSlack>;
constexpr Floats kFloats;
constexpr size_t kLanes = hn::MaxLanes(kFloats);

// One pixel. Highway's fallback has single lanes, so this is the compiler's own vector type.
using Quad = float __attribute__((vector_size(sizeof(Pixel)), may_alias));
HWY_INLINE Quad& quad(Pixel& pixel) { return reinterpret_cast<Quad&>(pixel); }
HWY_INLINE Quad quad(const Pixel& pixel) { return reinterpret_cast<const Quad&>(pixel); }

// An entry counts half pixels, since an address can scale its index by 8 bytes at no cost, but not by 16.
HWY_INLINE const Pixel& colour_at(const Pixel* table, uint16_t entry) {
  return *reinterpret_cast<const Pixel*>(reinterpret_cast<const char*>(table) + entry * (sizeof(Pixel) / 2));
}

// As many whole pixels as a vector holds.
#if HWY_TARGET == HWY_SCALAR
using Pixels = Quad;
constexpr size_t kPixels = 1;
HWY_INLINE Pixels no_pixels() { return Quad{}; }
HWY_INLINE Pixels add_weighted(Pixels sum, Pixels pixels, float weight) { return sum + pixels * weight; }
HWY_INLINE Pixels load_pixels(const Pixel* from) { return quad(*from); }
HWY_INLINE Pixels gather_pixels(const Pixel* table, const uint16_t* entries) {
  return quad(colour_at(table, *entries));
}
HWY_INLINE void scatter_pixels(Pixels pixels, Pixel* to, size_t /*stride*/) { quad(*to) = pixels; }
#else
using Pixels = hn::Vec<Floats>;
constexpr size_t kPixels = kLanes / 4;
HWY_INLINE Pixels no_pixels() { return hn::Zero(kFloats); }
HWY_INLINE Pixels add_weighted(Pixels sum, Pixels pixels, float weight) {
  return hn::MulAdd(pixels, hn::Set(kFloats, weight), sum);
}
HWY_INLINE Pixels load_pixels(const Pixel* from) { return hn::LoadU(kFloats, &from->r); }
template <class Tag = Floats>
HWY_INLINE hn::Vec<Tag> gather_pixels(const Pixel* table, const uint16_t* entries) {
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

void look_up(const Values& block, const TableLookup& lookup, Rows<uint16_t> entries) {
  constexpr int kRowsAhead = 12;  // Tiles come in pieces too short for the processor to foresee.
  const auto [values, size] = block;
  const hn::RebindToSigned<Floats> integers;
  const hn::Rebind<uint16_t, Floats> shorts;
  const auto scale = hn::Set(kFloats, lookup.scale), shift = hn::Set(kFloats, lookup.shift);
  const auto limit = hn::Set(kFloats, lookup.limit), count = hn::Set(kFloats, static_cast<float>(lookup.entries));
  const auto last = hn::Set(integers, lookup.entries - 1), inside = hn::Set(integers, lookup.entries);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; x += kLanes) {
      __builtin_prefetch(values.row(std::min(y + kRowsAhead, size.height - 1)) + x);
      const auto value = hn::LoadU(kFloats, values.row(y) + x);
      const auto escaped = hn::Lt(value, limit);
      const auto phase = hn::MulAdd(hn::IfThenElseZero(escaped, value), scale, shift);
      const auto entry = hn::And(hn::NearestInt(hn::Mul(hn::Sub(phase, hn::Floor(phase)), count)), last);
      const auto chosen = hn::IfThenElse(hn::RebindMask(integers, escaped), entry, inside);
      hn::StoreU(hn::DemoteTo(shorts, hn::Add(chosen, chosen)), shorts, entries.row(y) + x);
    }
  }
}

void shade(Rows<const uint16_t> entries, const Pixel* table, const Values& gradient_x, const Values& gradient_y,
           const Light& light, Rows<Pixel> out) {
  const Size size = gradient_x.size;
  const auto splat = [](float value) HWY_ATTR { return hn::Set(kFloats, value); };
  const auto one = splat(1), zero = splat(0);
  const Quad inside = quad(*light.inside_entry);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; x += kLanes) {
      const auto gx = hn::LoadU(kFloats, gradient_x.rows.row(y) + x);
      const auto gy = hn::LoadU(kFloats, gradient_y.rows.row(y) + x);
      const auto norm = hn::MulAdd(gx, gx, hn::Mul(gy, gy));
      // The part of the surface's unit normal that points to the light.
      const std::complex<float> toward = light.direction * light.steepness;
      const auto facing = hn::Div(hn::MulAdd(gx, splat(toward.real()), hn::Mul(gy, splat(toward.imag()))),
                                  hn::Sqrt(hn::MulAdd(norm, splat(light.steepness * light.steepness), one)));
      const auto shadow = hn::MulAdd(hn::Min(facing, zero), splat(0.85F * light.strength), one);
      const auto lit = hn::Max(facing, zero), lit_squared = hn::Mul(lit, lit);
      const auto shine = hn::Mul(hn::Mul(lit_squared, lit_squared), splat(0.3F * light.strength));
      const auto clear = hn::Div(one, hn::MulAdd(norm, splat(light.distance_scale * light.distance_scale), one));
      const auto gain = hn::MulAdd(lit, splat(0.6F * light.strength), hn::Mul(shadow, shadow));
      HWY_ALIGN float gains[kLanes], shines[kLanes], clears[kLanes];
      hn::Store(hn::Mul(gain, hn::Sub(one, shine)), kFloats, gains);
      hn::Store(shine, kFloats, shines);
      hn::Store(clear, kFloats, clears);
      for (int i = 0; i < std::min<int>(kLanes, size.width - x); ++i) {
        const Pixel* colour = &colour_at(table, entries.row(y)[x + i]);
        Quad value = quad(*colour) * gains[i] + shines[i];
        value = value < 1 ? value : 1;
        // A sample beyond this frame's dwell has a gradient all the same, and must not show it.
        quad(out.row(y)[x + i]) = colour == light.inside_entry ? inside : inside + (value - inside) * clears[i];
      }
    }
  }
}

// Asks for one more cache line of some arrays at each step.
struct Prefetcher {
  static constexpr int kLine = 16;  // Floats. The arrays are whole lines.
  std::span<const std::span<const float>> arrays{};
  const float *next = nullptr, *end = nullptr;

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
  constexpr size_t kVectors = kLanes == 16 ? 4 : 2;  // As many running sums as fit in the registers.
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

void filter_entries(Rows<const uint16_t> in, const Pixel* table, size_t columns, const FilterAxis& axis, Range outputs,
                    Rows<Pixel> out, std::span<const std::span<const float>> upcoming) {
  const auto read = [in, table](int64_t row, size_t column)
                        HWY_ATTR { return gather_pixels(table, in.row(row) + column); };
  axis.taps() == 4 ? filter<4>(read, columns, axis, outputs, out, {upcoming})
                   : filter<6>(read, columns, axis, outputs, out, {upcoming});
}

void blend(const Pixel* over, const WindowRow& window, int64_t first, int64_t count, Pixel* under) {
  const auto splat = [](float value) HWY_ATTR { return hn::Set(kFloats, value); };
  for (int64_t i = 0; i < count; i += kLanes) {
    const auto place = hn::Iota(kFloats, static_cast<float>(first + i));
    const auto smoothstep = [&](float start, float step) HWY_ATTR {
      const auto depth = hn::Sub(splat(window.outer), hn::Abs(hn::MulAdd(place, splat(step), splat(start))));
      const auto t = hn::Min(hn::Max(depth, splat(0)), splat(1));
      return hn::Mul(hn::Mul(t, t), hn::NegMulAdd(splat(2), t, splat(3)));
    };
    HWY_ALIGN float covers[kLanes];
    const auto across = hn::Mul(splat(window.opacity), smoothstep(window.start.real(), window.step.real()));
    hn::Store(hn::Mul(across, smoothstep(window.start.imag(), window.step.imag())), kFloats, covers);
    for (int64_t x = i; x < std::min<int64_t>(count, i + kLanes); ++x)
      quad(under[x]) = quad(under[x]) * (1 - covers[x - i]) + quad(over[x]) * covers[x - i];
  }
}

HWY_INLINE Quad catmull_rom(float t) {
  return ((Quad{-0.5F, 1.5F, -1.5F, 0.5F} * t + Quad{1, -2.5F, 2, -0.5F}) * t + Quad{-0.5F, 0, 0.5F, 0}) * t +
         Quad{0, 1, 0, 0};
}

void resample(Rows<const Pixel> in, std::complex<double> start, std::complex<double> step, int64_t count, Pixel* out) {
  for (int64_t i = 0; i < count; ++i) {
    const std::complex<double> position = start + step * static_cast<double>(i);
    const auto x = static_cast<int>(position.real()), y = static_cast<int>(position.imag());
    const Quad across = catmull_rom(static_cast<float>(position.real() - x));
    const Quad down = catmull_rom(static_cast<float>(position.imag() - y));
    Pixel columns[4];
    PLUNGE_UNROLL for (size_t column = 0; column < 4; column += kPixels) {
      Pixels sum = no_pixels();
      PLUNGE_UNROLL for (int row = 0; row < 4; ++row) {
        sum = add_weighted(sum, load_pixels(in.row(y - 1 + row) + x - 1 + column), down[row]);
      }
      scatter_pixels(sum, columns + column, 1);
    }
    quad(out[i]) = (quad(columns[0]) * across[0] + quad(columns[1]) * across[1]) +
                   (quad(columns[2]) * across[2] + quad(columns[3]) * across[3]);
  }
}

}  // namespace

PixelKernels choose_pixel_kernels() { return {look_up, shade, filter_pixels, filter_entries, blend, resample}; }

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(choose_pixel_kernels);

PixelKernels pixel_kernels() { return HWY_DYNAMIC_DISPATCH(choose_pixel_kernels)(); }

}  // namespace plunge
#endif
