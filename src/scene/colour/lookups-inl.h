// From a layer's coordinates to its colours. Included once for each Highway target.
#if defined(PLUNGE_COLOUR_LOOKUPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_COLOUR_LOOKUPS_INL_H
#undef PLUNGE_COLOUR_LOOKUPS_INL_H
#else
#define PLUNGE_COLOUR_LOOKUPS_INL_H
#endif

#include "scene/colour/coordinates-inl.h"
#include "scene/colour/texture.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// One pixel, as the compiler's own vector type.
using Rgba = float __attribute__((vector_size(sizeof(Pixel)), may_alias));
HWY_INLINE Rgba& rgba(Pixel& pixel) { return reinterpret_cast<Rgba&>(pixel); }
HWY_INLINE Rgba rgba(const Pixel& pixel) { return reinterpret_cast<const Rgba&>(pixel); }

HWY_INLINE float fraction_of_base(double base) { return static_cast<float>(base - std::floor(base)); }

// 2^exponent.
HWY_INLINE float power_of_two(int32_t exponent) { return __builtin_bit_cast(float, (exponent + 127) * (1 << 23)); }

// Turns places on a palette that does not repeat into phases of its table.
inline void place_on_ramp(Field& field) {
  constexpr float kMargin = Texture::kRampMargin, kShrink = 1 / Texture::kRampCycle;
  float *value = field.value.data(), *variance = field.variance.data();
  const auto base = static_cast<float>(field.base);
  each([=](int i) PLUNGE_IN_LOOP {
    // A place past the margin is drawn in to it, and its blur shrinks as much, to reach the ramp no more than it did.
    const float place = base + value[i], pull = kMargin / at_least(size_of(place - 0.5F) - 0.5F, kMargin);
    value[i] = (within(place, -kMargin, 1 + kMargin) + kMargin) * kShrink;
    variance[i] *= pull * pull * (kShrink * kShrink);
  });
  field.base = 0;
}

// As BlurredPalette::at().
inline void look_up_palette(const BlurredPalette& palette, const Field& field, Pixel* out) {
  using Table = BlurredPalette;
  static_assert(Table::kRowsPerOctave == 4, "a row is half an octave of variance");
  constexpr auto kPerVariance = static_cast<float>(1.19 / (Table::kNarrowest * Table::kNarrowest));  // 1.19 rounds.
  alignas(64) std::array<int32_t, kShadedSamples> entries;
  int32_t* entry = entries.data();
  const float *value = field.value.data(), *variance = field.variance.data(), shift = fraction_of_base(field.base);
  const int32_t first_row = palette.first_visible_row();
  const auto plain_length = static_cast<float>(palette.plain_entries());
  each([=](int i) PLUNGE_IN_LOOP {
    const float spread = within(variance[i] * kPerVariance, 0.5F, 0x1.8p19F);
    const int32_t row = (__builtin_bit_cast(int32_t, spread) >> 22) - 254;
    const float row_length = Table::kLongestRow * power_of_two(-(row >> 2));
    const int32_t row_start = Table::kPlainStart - static_cast<int32_t>(static_cast<float>(8 - (row & 3)) * row_length);
    const float length = row < first_row ? plain_length : row_length;
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): nothing below 0 matters, and lround() would not vectorise.
    const auto nearest = static_cast<int32_t>(fraction_of(value[i] + shift) * length + 0.5F);
    entry[i] = (row < first_row ? Table::kPlainStart : row_start) + (nearest & (static_cast<int32_t>(length) - 1));
  });
  const Pixel* table = palette.table().data();
  for (int i = 0; i < kShadedSamples; ++i) out[i] = table[entry[i]];
}

// One level of a mipmap at each sample, between its four nearest pixels. It adds to `out`, by the sample's weight.
inline void add_image_level(const std::vector<Picture>& levels, const int32_t* level, const float* weight,
                            const Field& x, const Field& y, Pixel* out) {
  alignas(64) std::array<int32_t, kShadedSamples> lefts, rights, tops, bottoms;
  Floats across, down;
  const auto place = [=](const Field& field, int side, int32_t* first, int32_t* second, float* share) HWY_ATTR {
    const float *value = field.value.data(), shift = fraction_of_base(field.base);
    each([=](int i) PLUNGE_IN_LOOP {
      const float length = at_least(static_cast<float>(side) * power_of_two(-level[i]), 1);
      const float at = fraction_of(value[i] + shift) * length - 0.5F;
      const int32_t whole = static_cast<int32_t>(floor_of(at)), last = static_cast<int32_t>(length) - 1;
      first[i] = whole & last, second[i] = (whole + 1) & last, share[i] = fraction_of(at);
    });
  };
  place(x, levels[0].size().width, lefts.data(), rights.data(), across.data());
  place(y, levels[0].size().height, tops.data(), bottoms.data(), down.data());
  for (int i = 0; i < kShadedSamples; ++i) {
    if (weight[i] == 0) continue;
    const Pixel *top = levels[level[i]].row(tops[i]), *bottom = levels[level[i]].row(bottoms[i]);
    const Rgba upper = rgba(top[lefts[i]]) + (rgba(top[rights[i]]) - rgba(top[lefts[i]])) * across[i];
    const Rgba lower = rgba(bottom[lefts[i]]) + (rgba(bottom[rights[i]]) - rgba(bottom[lefts[i]])) * across[i];
    rgba(out[i]) += (upper + (lower - upper) * down[i]) * weight[i];
  }
}

// Trilinear filtering.
inline void look_up_image(const std::vector<Picture>& levels, const Field& x, const Field& y, Pixel* out) {
  // A level's pixels are boxes, joined by a tent: together a variance of a quarter of a pixel squared.
  constexpr float kLevelVariance = 0.25F;
  const auto width = static_cast<float>(levels[0].size().width), height = static_cast<float>(levels[0].size().height);
  const auto last = static_cast<float>(levels.size() - 1);
  alignas(64) std::array<int32_t, kShadedSamples> level_of;
  Floats weights;
  int32_t* level = level_of.data();
  float* weight = weights.data();
  const float *across = x.variance.data(), *down = y.variance.data();
  each([=](int i) PLUNGE_IN_LOOP {
    const float variance = (across[i] * width * width + down[i] * height * height) / 2;
    const float wanted =
        at_most(ln_of(within(variance / kLevelVariance, 1, 1e30F)) * (std::numbers::log2e_v<float> / 2), last);
    level[i] = static_cast<int32_t>(wanted);
    weight[i] = 1 - fraction_of(wanted);
  });
  std::fill_n(out, kShadedSamples, Pixel());
  add_image_level(levels, level, weight, x, y, out);
  each([=](int i) PLUNGE_IN_LOOP { level[i] += weight[i] < 1 ? 1 : 0, weight[i] = 1 - weight[i]; });
  add_image_level(levels, level, weight, x, y, out);
}

// The mean of some waves over each sample's patch, and the variance that the patch holds about that mean.
inline void sum_waves(const std::vector<double>& periods, const Field& field, float* mean, float* spread) {
  const float *value = field.value.data(), *variance = field.variance.data();
  const float share = 1 / static_cast<float>(periods.size());
  each([=](int i) PLUNGE_IN_LOOP { mean[i] = spread[i] = 0; });
  for (const double period : periods) {
    if (period <= 0) {
      each([=, level = static_cast<float>(-period) * share](int i) PLUNGE_IN_LOOP { mean[i] += level; });
      continue;
    }
    const float rate = static_cast<float>(1 / period), shift = fraction_of_base(field.base / period);
    each([=](int i) PLUNGE_IN_LOOP {
      const float left = wave_left(variance[i] * rate * rate);
      mean[i] += share * (0.5F + 0.5F * left * sine_of(value[i] * rate + shift));
      spread[i] += share * share / 8 * (1 - left * left);
    });
  }
}

// sRGB's curve, within 0.002.
HWY_INLINE float decoded(float value) { return value * (0.0125229F + value * (0.6821711F + value * 0.3053060F)); }

inline void look_up_waves(const Waves& waves, const Field& field, Pixel* out) {
  std::array<Floats, 3> means, spreads, parts;
  sum_waves(waves.hue, field, means[0].data(), spreads[0].data());
  sum_waves(waves.saturation, field, means[1].data(), spreads[1].data());
  sum_waves(waves.value, field, means[2].data(), spreads[2].data());
  const float *hue = means[0].data(), *saturation = means[1].data(), *value = means[2].data();
  const float *saturation_spread = spreads[1].data(), *value_spread = spreads[2].data();
  float* hue_left = spreads[0].data();
  // A sum of waves is spread much like a Gaussian. One wave lingers at its ends, and leaves Bessel's J0 of its reach.
  each([=, lone = waves.hue.size() == 1 ? 1.0F : 0](int i) PLUNGE_IN_LOOP {
    const float q = 2 * std::numbers::pi_v<float> * std::numbers::pi_v<float> * hue_left[i];
    const float bessel = 1 - q * (1 - q * (1 / 4.0F - q * (1 / 36.0F - q * (1 / 576.0F))));
    hue_left[i] = lone * bessel + (1 - lone) * wave_left(hue_left[i]);
  });
  for (int part = 0; part < 3; ++part) {
    float* light = parts[part].data();
    each([=](int i) PLUNGE_IN_LOOP {
      // How much of this primary the hue lacks. A patch of many hues lacks half, give or take 0.44.
      const float pure = within(6 * size_of(wrapped(hue[i] - static_cast<float>(part) / 3)) - 1, 0, 1);
      const float lack = 0.5F + (pure - 0.5F) * hue_left[i], lack_spread = 0.19F * (1 - hue_left[i] * hue_left[i]);
      const float tint = 1 - saturation[i] * lack;
      const float tint_spread = saturation[i] * saturation[i] * lack_spread + lack * lack * saturation_spread[i];
      // sRGB's curve is nearly a square, so the mean light is that of the root of the mean square.
      light[i] = decoded(root_of((value[i] * value[i] + value_spread[i]) * (tint * tint + tint_spread)));
    });
  }
  for (int i = 0; i < kShadedSamples; ++i) out[i] = {parts[0][i], parts[1][i], parts[2][i]};
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
