#pragma once

#include <variant>

#include "colour/palette.h"

namespace plunge {

// Sine waves whose means are a colour's hue, saturation and value, as in Kalles Fraktaler's "infinite waves". Each
// number is a wave's period, or, if it is not above 0, the negative of a constant level. No list is empty.
struct Waves {
  std::vector<double> hue{0}, saturation{0}, value{-1};
};

// What a layer's coordinates look up. It never changes, and is safe across threads.
class Texture {
 public:
  // If it does not repeat, it runs once from its first colour at 0 to its last at 1, and holds them beyond.
  Texture(Palette palette, bool repeats);
  explicit Texture(Waves waves);
  // An image that fills one cycle of each coordinate. Its sides are powers of two, and each pixel's padding holds the
  // opacity, by which the colour is already multiplied.
  explicit Texture(Image image);

  const Digest& digest() const { return digest_; }
  bool repeats() const { return repeats_; }
  bool is_opaque() const { return opaque_; }
  // How far a coordinate goes for about as much change as in one cycle of a palette.
  double finest_period() const;

 private:
  std::variant<Palette, Waves, Image> content_;
  bool repeats_ = true, opaque_ = true;
  Digest digest_;
};

}  // namespace plunge
