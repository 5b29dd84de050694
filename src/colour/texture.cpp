#include "colour/texture.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <span>

namespace plunge {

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

Texture::Texture(Image image) {
  const Size size = image.size();
  assert(std::has_single_bit(static_cast<unsigned>(size.width)) &&
         std::has_single_bit(static_cast<unsigned>(size.height)));
  const std::span<const Pixel> pixels(image.row(0), size.area());
  opaque_ = std::ranges::all_of(pixels, [](const Pixel& pixel) { return pixel.padding == 1; });
  digest_ =
      digest_of("image", size.width, Digest::of({reinterpret_cast<const char*>(pixels.data()), pixels.size_bytes()}));
  content_ = std::move(image);
}

double Texture::finest_period() const {
  constexpr double kImageDetail = 0.25;
  const auto* waves = std::get_if<Waves>(&content_);
  if (waves == nullptr) return std::holds_alternative<Image>(content_) ? kImageDetail : 1;
  double finest = 1e18;
  for (const std::vector<double>* periods : {&waves->hue, &waves->saturation, &waves->value})
    for (const double period : *periods) finest = period > 0 ? std::min(finest, period) : finest;
  return finest;
}

}  // namespace plunge
