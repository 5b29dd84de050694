#include "picture/render/colour_kernels.h"

#include "scene/colour/blurred_palette.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/render/colour_kernels.cpp"
#include <hwy/foreach_target.h>

#include "picture/render/pixel_vector-inl.h"
#include "scene/colour/light-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

using FloatVector = hn::Vec<Floats>;
constexpr hn::RebindToSigned<Floats> kIntegers;
constexpr hn::Rebind<uint8_t, Floats> kBytes;
constexpr int kEntryShift = std::countr_zero(sizeof(Pixel));

template <bool kBlurred>
HWY_INLINE void look_up_rows(const TilePart& part, const TableLookup lookup, Rows<uint32_t> entries) {
  constexpr int kOctaveShift = std::countr_zero(unsigned{BlurredPalette::kRowsPerOctave});
  const auto whole = [](int value) HWY_ATTR { return hn::Set(kIntegers, value); };
  const Size size = part.samples.size();
  const Rows<const float> values = part.rows(part.values);
  const Rows<const uint8_t> spreads = part.rows(part.spreads);
  const auto limit = splat(part.limit), stand_in = splat(lookup.inside_entry ? 0 : part.limit);
  const auto plain_start = whole(BlurredPalette::kPlainStart), plain_length = whole(lookup.plain_entries);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; x += kFloatLanes) {
      auto start = plain_start, length = plain_length;
      if constexpr (kBlurred) {  // As BlurredPalette's row_start() and row_length().
        const auto spread = hn::ConvertTo(kFloats, hn::PromoteTo(kIntegers, hn::LoadU(kBytes, spreads.row(y) + x)));
        const auto wanted = hn::NearestInt(hn::MulAdd(spread, splat(lookup.row_scale), splat(lookup.row_shift)));
        const auto plain = hn::Lt(wanted, whole(lookup.first_row));
        const auto row = hn::Min(hn::IfThenZeroElse(plain, wanted), whole(BlurredPalette::kRows - 1));
        const auto row_length = hn::Shr(whole(BlurredPalette::kLongestRow), hn::ShiftRight<kOctaveShift>(row));
        const auto rows_back =
            hn::Sub(whole(2 * BlurredPalette::kRowsPerOctave), hn::And(row, whole(BlurredPalette::kRowsPerOctave - 1)));
        start = hn::Sub(start, hn::IfThenZeroElse(plain, hn::Mul(rows_back, row_length)));
        length = hn::IfThenElse(plain, length, row_length);
      }
      const auto value = hn::LoadU(kFloats, values.row(y) + x);
      const auto escaped = hn::Lt(value, limit);
      const auto phase = hn::MulAdd(hn::IfThenElse(escaped, value, stand_in), splat(lookup.scale), splat(lookup.shift));
      const auto nearest = hn::NearestInt(hn::Mul(hn::Sub(phase, hn::Floor(phase)), hn::ConvertTo(kFloats, length)));
      auto entry = hn::ShiftLeft<kEntryShift>(hn::Add(start, hn::And(nearest, hn::Sub(length, whole(1)))));
      if (lookup.inside_entry)
        entry =
            hn::IfThenElse(hn::RebindMask(kIntegers, escaped), entry, whole(static_cast<int>(*lookup.inside_entry)));
      hn::StoreU(entry, kIntegers, reinterpret_cast<int32_t*>(entries.row(y) + x));
    }
  }
}

void look_up(const TilePart& part, const TableLookup& lookup, Rows<uint32_t> entries) {
  part.spreads != nullptr ? look_up_rows<true>(part, lookup, entries) : look_up_rows<false>(part, lookup, entries);
}

// The share of each sample's colour that is not the inside's, with a mirrored rim about the tile.
class Clearances {
 public:
  Clearances(const TilePart& part, const GridLight& light)
      : by_size_(light.distance_scale > 0 ? 0 : 4.0F / 11), at_least_(light.distance_scale > 0 ? 0.3F : 1.0F / 11) {
    const Range rows = overlap(widened(part.samples, light.prefilter ? 1 : 0).rows, {0, kTileSide});
    for (int64_t y = rows.first; y < rows.end; ++y) {
      for (int64_t x = 0, i = y * kTileSide; x < kTileSide; x += kFloatLanes, i += kFloatLanes) {
        auto clear = splat(1);
        if (light.distance_scale > 0) {
          const auto gx = hn::LoadU(kFloats, part.gradient_x + i), gy = hn::LoadU(kFloats, part.gradient_y + i);
          const auto norm = hn::MulAdd(gx, gx, hn::Mul(gy, gy));
          clear = hn::Div(clear, hn::MulAdd(norm, splat(light.distance_scale * light.distance_scale), clear));
        }
        const auto escaped = hn::Lt(hn::LoadU(kFloats, part.values + i), splat(part.limit));
        hn::StoreU(hn::IfThenElseZero(escaped, clear), kFloats, row(y) + x);
      }
      row(y)[-1] = row(y)[1];
      std::fill_n(row(y) + kTileSide, kRowSlack + 1, row(y)[kTileSide - 2]);
    }
  }

  HWY_INLINE FloatVector plain(int64_t x, int64_t y) { return hn::LoadU(kFloats, row(y) + x); }
  // A sample that differs from its four neighbours is partly a matter of chance, and moves toward their mean: by a
  // twentieth on a straight edge of the set, and by nearly half if it stands alone. A smooth ramp does not move.
  // Under distance shading every sample moves by the same share, so that filaments keep their weight. Against 49 points
  // a sample, on four views and widths from 0.05 to 2 samples, that gains 1 to 5 dB.
  HWY_INLINE FloatVector prefiltered(int64_t x, int64_t y) {
    const auto sides = hn::Add(plain(x - 1, y), plain(x + 1, y));
    const auto ends = hn::Add(plain(x, y > 0 ? y - 1 : 1), plain(x, y < kTileSide - 1 ? y + 1 : y - 1));
    const auto change = hn::MulSub(hn::Add(sides, ends), splat(0.25F), plain(x, y));
    return hn::MulAdd(change, hn::MulAdd(hn::Abs(change), splat(by_size_), splat(at_least_)), plain(x, y));
  }

 private:
  static constexpr size_t kStride = kTileSide + 2 * kRowSlack;
  float* row(int64_t y) { return &values_[y * kStride + 1]; }

  const float by_size_, at_least_;  // The share that a sample moves, by the size of its difference and at least.
  float values_[kTileSide * kStride];
};

// The lighting is a last layer, whose light is white. It has a kernel of its own because it changes with the zoom, and
// so cannot be kept with a tile's colours.
void light_entries(const TilePart& part, const GridLight light, const Quad inside, Rows<const uint32_t> entries,
                   const Pixel* table, Rows<Pixel> out) {
  // About the length of the gradient of a sample on the very edge of the set.
  constexpr float kEdgeGradient = 1e3;
  const Size size = part.samples.size();
  Clearances clearances(part, light);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; x += kFloatLanes) {
      Lit<Floats> lit{splat(1), splat(0), splat(0)};
      if (light.strength > 0) {
        // A sample beyond this frame's dwell may have a gradient all the same, and must not show it.
        const auto escaped = hn::Lt(hn::LoadU(kFloats, part.rows(part.values).row(y) + x), splat(part.limit));
        const auto gradient = [&](const float* plane) HWY_ATTR {
          return hn::IfThenElse(escaped, hn::LoadU(kFloats, part.rows(plane).row(y) + x), splat(kEdgeGradient));
        };
        lit = lit_by(kFloats, light, gradient(part.gradient_x), gradient(part.gradient_y));
      }
      const int64_t column = part.samples.columns.first + x, row = part.samples.rows.first + y;
      HWY_ALIGN float gains[kFloatLanes], shines[kFloatLanes], clears[kFloatLanes];
      hn::Store(lit.gain, kFloats, gains);
      hn::Store(lit.shine, kFloats, shines);
      hn::Store(light.prefilter ? clearances.prefiltered(column, row) : clearances.plain(column, row), kFloats, clears);
      for (int i = 0; i < std::min<int>(kFloatLanes, size.width - x); ++i) {
        Quad value = quad(colour_at(table, entries.row(y)[x + i])) * gains[i] + shines[i];
        value = value < 1 ? value : 1;
        quad(out.row(y)[x + i]) = inside + (value - inside) * clears[i];
      }
    }
  }
}

// With no lighting, only the set's edge changes a colour. Away from it, this gives the table's own bits.
void soften_edge(const TilePart& part, const GridLight light, const Quad inside, Rows<const uint32_t> entries,
                 const Pixel* table, Rows<Pixel> out) {
  const Size size = part.samples.size();
  Clearances clearances(part, light);
  for (int y = 0; y < size.height; ++y) {
    const uint32_t* const from = entries.row(y);
    Pixel* const to = out.row(y);
    for (int x = 0; x < size.width; ++x) quad(to[x]) = quad(colour_at(table, from[x]));
    for (int x = 0; x < size.width; x += kFloatLanes) {
      const auto clear = clearances.prefiltered(part.samples.columns.first + x, part.samples.rows.first + y);
      if (hn::AllTrue(kFloats, hn::Eq(clear, splat(1)))) continue;
      HWY_ALIGN float clears[kFloatLanes];
      hn::Store(clear, kFloats, clears);
      for (int i = 0; i < std::min<int>(kFloatLanes, size.width - x); ++i)
        quad(to[x + i]) = quad(to[x + i]) * clears[i] + inside * (1 - clears[i]);
    }
  }
}

void shade_entries(const TilePart& part, const GridLight& light, const Pixel& inside, Rows<const uint32_t> entries,
                   const Pixel* table, Rows<Pixel> out) {
  if (light.prefilter && light.strength <= 0 && light.distance_scale <= 0)
    return soften_edge(part, light, quad(inside), entries, table, out);
  light_entries(part, light, quad(inside), entries, table, out);
}

}  // namespace

ColourKernels choose_colour_kernels() { return {.look_up = look_up, .shade_entries = shade_entries}; }

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(choose_colour_kernels);

ColourKernels colour_kernels() { return HWY_DYNAMIC_DISPATCH(choose_colour_kernels)(); }

}  // namespace plunge
#endif
