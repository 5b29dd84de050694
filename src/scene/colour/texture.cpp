#include "scene/colour/texture.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <span>

namespace plunge {
namespace {

Picture halved_image(const Picture& image) {
  const Size size = image.size();
  Picture half({std::max(1, size.width / 2), std::max(1, size.height / 2)});
  for (int y = 0; y < half.size().height; ++y) {
    for (int x = 0; x < half.size().width; ++x) {
      Pixel& sum = half.row(y)[x];
      for (int corner = 0; corner < 4; ++corner) {
        const Pixel& part = image.row((2 * y + corner / 2) % size.height)[(2 * x + corner % 2) % size.width];
        sum = {sum.r + part.r / 4, sum.g + part.g / 4, sum.b + part.b / 4, sum.alpha + part.alpha / 4};
      }
    }
  }
  return half;
}

}  // namespace

Texture::Texture(Palette palette, bool repeats) : repeats_(repeats), digest_(digest_of("palette", palette, repeats)) {
  content_ = std::move(palette);
}

Texture::Texture(Waves waves) {
  Hasher hasher;
  hasher.add("waves");
  for (const std::vector<double>* periods : {&waves.hue, &waves.saturation, &waves.value}) {
    assert(!periods->empty());
    hasher.add(periods->size());
    for (const double period : *periods) hasher.add(period);
  }
  digest_ = hasher.digest();
  content_ = std::move(waves);
}

Texture::Texture(Picture image) {
  const Size size = image.size();
  assert(std::has_single_bit(static_cast<unsigned>(size.width)) &&
         std::has_single_bit(static_cast<unsigned>(size.height)));
  const std::span<const Pixel> pixels(image.row(0), size.area());
  opaque_ = std::ranges::all_of(pixels, [](const Pixel& pixel) { return pixel.alpha == 1; });
  digest_ =
      digest_of("image", size.width, Digest::of({reinterpret_cast<const char*>(pixels.data()), pixels.size_bytes()}));
  std::vector<Picture> levels{std::move(image)};
  while (levels.back().size().area() > 1) levels.push_back(halved_image(levels.back()));
  content_ = std::move(levels);
}

double Texture::finest_period() const {
  constexpr double kImageDetail = 0.25;
  const Waves* waves = this->waves();
  if (waves == nullptr) return image() != nullptr ? kImageDetail : 1;
  double finest = 1e18;
  for (const std::vector<double>* periods : {&waves->hue, &waves->saturation, &waves->value})
    for (const double period : *periods) finest = period > 0 ? std::min(finest, period) : finest;
  return finest;
}

Srgb Texture::palette_at(double place) const {
  const Palette& palette = this->palette();
  if (repeats_) return palette.at(place);
  const Palette::Stop &first = palette.stops.front(), &last = palette.stops.back();
  if (place <= 0) return first.colour;
  const double position = std::lerp(first.position, last.position, place);
  return position < last.position ? palette.at(position) : last.colour;
}

std::shared_ptr<const BlurredPalette> Texture::table_of(std::string_view kind, double lead,
                                                        const std::function<Pixel(double)>& at_place) const {
  constexpr int kEntries = 8192;
  const auto at_phase = [&](double phase) {
    return at_place(repeats_ ? phase : std::min(phase, 1 - phase) * kRampCycle - kRampMargin);
  };
  return shared_palette(digest_of(kind, lead, digest_), [&] { return BlurredPalette(at_phase, kEntries, lead); });
}

std::shared_ptr<const BlurredPalette> Texture::colours(double lead) const {
  return table_of("colours", lead, [this](double place) { return to_linear(palette_at(place)); });
}

std::shared_ptr<const BlurredPalette> Texture::slopes() const {
  // From black to white in half a cycle is a slope of 45 degrees. The step is wide enough to round off 8-bit colours.
  constexpr double kStep = 1.0 / 128, kHeight = 0.5;
  const auto height = [this](double place) {
    const Srgb colour = palette_at(place);
    return kHeight * (colour.r + colour.g + colour.b) / 3;
  };
  return table_of("slopes", 0, [&](double place) {
    const double slope = (height(place + kStep) - height(place - kStep)) / (2 * kStep);
    const auto sine = static_cast<float>(slope / std::hypot(1, slope));
    return Pixel{std::max(sine, 0.0F), std::max(-sine, 0.0F)};
  });
}

}  // namespace plunge
