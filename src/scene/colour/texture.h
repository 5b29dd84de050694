#pragma once

#include <variant>

#include "scene/colour/blurred_palette.h"
#include "scene/colour/palette.h"

namespace plunge {

// Sine waves whose means are a colour's hue, saturation and value, as in Kalles Fraktaler's "infinite waves". Each
// number is a wave's period, or, if it is not above 0, the negative of a constant level. No list is empty.
struct Waves {
  std::vector<double> hue{0}, saturation{0}, value{-1};
};

// What a layer's coordinates look up. It never changes, and is safe across threads.
class Texture {
 public:
  // The table of a palette that does not repeat runs from -kRampMargin to 1 + kRampMargin and back, so that no blur
  // carries one end's colour round to the other.
  static constexpr double kRampMargin = 0.5, kRampCycle = 2 + 4 * kRampMargin;

  // If it does not repeat, it runs once from its first colour at 0 to its last at 1, and holds them beyond.
  Texture(Palette palette, bool repeats);
  explicit Texture(Waves waves);
  // An image that fills one cycle of each coordinate. Its sides are powers of two, and its colours are already
  // multiplied by their alpha.
  explicit Texture(Picture image);

  const Digest& digest() const { return digest_; }
  bool repeats() const { return repeats_; }
  bool is_opaque() const { return opaque_; }
  // How far a coordinate goes for about as much change as in one cycle of a palette.
  double finest_period() const;

  // Null unless it is of that kind. An image comes with its mipmap: each level is half as wide and high as the last.
  const Waves* waves() const { return std::get_if<Waves>(&content_); }
  const std::vector<Picture>* image() const { return std::get_if<std::vector<Picture>>(&content_); }
  // Only if it is one.
  const Palette& palette() const { return std::get<Palette>(content_); }
  // A palette's tables, to be held only while they are in use. The second takes brightness for height, and holds in red
  // the sine of the slope where it rises, and in green where it falls.
  std::shared_ptr<const BlurredPalette> colours(double lead = 0) const;
  std::shared_ptr<const BlurredPalette> slopes() const;

 private:
  Srgb palette_at(double place) const;
  std::shared_ptr<const BlurredPalette> table_of(std::string_view kind, double lead,
                                                 const std::function<Pixel(double)>& at_place) const;

  std::variant<Palette, Waves, std::vector<Picture>> content_;
  bool repeats_ = true, opaque_ = true;
  Digest digest_;
};

}  // namespace plunge
