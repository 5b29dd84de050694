#include "video/overlay/label.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "video/overlay/blend.h"

namespace plunge {
namespace {

constexpr double kHaloEms = 0.09;       // The radius of each of the halo's two blurs.
constexpr float kHaloGain = 5;          // Makes the halo solid beside a stroke.
constexpr float kHaloStrength = 0.72F;  // How far a solid halo takes a colour's sRGB value toward black or white.
constexpr double kDarkestLight = 0.1;   // The luminance below which letters get a white halo.

// A box blur along each row. The result is transposed, so a second call blurs the columns and turns it back.
std::vector<float> blur_and_transpose(const std::vector<float>& values, int64_t width, int64_t radius) {
  const int64_t height = std::ssize(values) / width;
  std::vector<float> blurred(values.size());
  for (int64_t y = 0; y < height; ++y) {
    const auto at = [&](int64_t x) { return x >= 0 && x < width ? double{values[y * width + x]} : 0; };
    double sum = 0;
    for (int64_t x = -radius; x < width; ++x) {
      sum += at(x + radius) - at(x - radius - 1);
      if (x >= 0) blurred[x * height + y] = static_cast<float>(sum / static_cast<double>(2 * radius + 1));
    }
  }
  return blurred;
}

float coverage_of(uint32_t pixel) { return static_cast<float>(pixel >> 24) / 255; }

// Of a pixel that has some coverage.
Pixel letter_colour(uint32_t pixel) {
  static const std::array<float, 256> kLinear = [] {
    std::array<float, 256> table{};
    for (size_t i = 0; i < table.size(); ++i) table[i] = to_linear({.r = static_cast<double>(i) / 255}).r;
    return table;
  }();
  const auto channel = [pixel](int shift) {
    return kLinear[std::min(255U, (pixel >> shift & 255) * 255 / (pixel >> 24))];
  };
  return {channel(16), channel(8), channel(0)};
}

bool is_dark(const Srgb& colour) {
  const Pixel light = to_linear(colour);
  return 0.2126 * light.r + 0.7152 * light.g + 0.0722 * light.b < kDarkestLight;
}

// Squares stand in for the sRGB curve, so that edges and fades look even.
float toward_halo(float light, float share, bool white) {
  if (!white) return light * (1 - share) * (1 - share);
  const float value = std::lerp(std::sqrt(std::max(light, 0.0F)), 1.0F, share);
  return value * value;
}

}  // namespace

Lettering::Lettering(const Text& text, bool has_halo)
    : letters_(typeset(text, 2 * kHaloEms)),
      halo_(letters_.pixels.size()),
      light_halo_(is_dark(text.colour)),
      halo_strength_(has_halo ? kHaloStrength : 0) {
  std::ranges::transform(letters_.pixels, halo_.begin(), coverage_of);
  const int64_t radius = std::max<int64_t>(1, std::lround(kHaloEms * letters_.em));
  for (int pass = 0; pass < 2; ++pass)
    halo_ = blur_and_transpose(blur_and_transpose(halo_, letters_.size.width, radius), letters_.size.height, radius);
}

void Lettering::lay_over(Picture& picture, double x, double y, double presence, double opacity) const {
  const auto strength = static_cast<float>(presence);
  const int64_t left = std::lround(x) + letters_.left;
  const int64_t top = std::lround(y + letters_.baseline) - std::lround(letters_.baseline) + letters_.top;
  const int64_t right = std::min<int64_t>(left + letters_.size.width, picture.size().width);
  const int64_t bottom = std::min<int64_t>(top + letters_.size.height, picture.size().height);
  for (int64_t row = std::max<int64_t>(top, 0); row < bottom; ++row) {
    for (int64_t column = std::max<int64_t>(left, 0); column < right; ++column) {
      const int64_t i = (row - top) * letters_.size.width + column - left;
      if (halo_[i] <= 0) continue;
      const float halo = halo_strength_ * strength * std::min(kHaloGain * halo_[i], 1.0F);
      const float coverage = coverage_of(letters_.pixels[i]);
      const Pixel colour = coverage > 0 ? letter_colour(letters_.pixels[i]) : Pixel{};
      // Mixed in linear light, light letters would look bolder than they are, and dark ones thinner.
      const auto eased = [strength](float share) { return share * std::sqrt(share) * strength * strength; };
      const float ink = light_halo_ ? 1 - std::pow(1 - coverage * strength, 2.0F) : eased(coverage);
      const auto mixed = [&](float under, float over) {
        return std::lerp(toward_halo(under, halo, light_halo_), over, ink);
      };
      Pixel& pixel = picture.row(row)[column];
      pixel = blended(pixel, {mixed(pixel.r, colour.r), mixed(pixel.g, colour.g), mixed(pixel.b, colour.b)},
                      static_cast<float>(opacity));
    }
  }
}

void draw_label(Picture& picture, const Label& label) {
  const Lettering lettering({.words = label.text, .em = label.height, .font = {.monospace = label.monospace}});
  lettering.lay_over(picture, label.x - label.anchor_x * lettering.width(),
                     label.y - label.anchor_y * lettering.height(), 1);
}

}  // namespace plunge
