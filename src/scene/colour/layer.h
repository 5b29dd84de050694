#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scene/colour/palette.h"
#include "scene/colour/sources.h"
#include "scene/expression/expression.h"

namespace plunge {

class Texture;

// Each is odd, so that it serves negative numbers too.
enum class Transfer { kLinear, kSqrt, kCbrt, kFourthRoot, kLog, kLogLog, kAtan };

double transferred(Transfer transfer, double value);

enum class Blend { kNormal, kMultiply, kScreen, kAdd, kOverlay, kHardLight, kEmboss };

// Looks are copied for every frame, and share their formulas.
using SharedExpression = std::shared_ptr<const Expression>;

// A place in a texture: cycles x transfer(scale x source) + offset.
struct Coordinate {
  LayerSource source = LayerSource::kCount;
  Transfer transfer = Transfer::kLinear;
  double scale = 1, cycles = 1, offset = 0;
  SharedExpression formula{};  // In place of the source.

  void hash_into(Hasher& hasher) const;
};

// A light on the surface whose height is the count; docs/maintainers/depth.md has the model.
struct Light {
  double slope = 0;     // Its strength, from 0 (off) to 1.
  double angle = 135;   // Where it comes from: degrees anticlockwise from the picture's right.
  double relief = 1;    // How steep the surface is.
  double distance = 0;  // Filaments fade to the inside colour within this many pixels at 1080p; 0 is off.
  // A look's lighting always has these three values, and a layer's light never has a distance.
  Srgb colour{1, 1, 1};
  double shine = 0.3, shadow = 0.85;

  bool is_on() const { return slope > 0 || distance > 0; }
  void hash_into(Hasher& hasher) const { hasher.add(slope, angle, relief, distance); }
  bool operator==(const Light&) const = default;
};

// Changes the colours that the layers below gave. It has just one of a texture, a colour and a light.
struct Layer {
  std::string name{};  // By which keyframes move it.
  Coordinate along{};
  std::optional<Coordinate> across{};  // An image's x, where `along` is its y. Other textures take the sum of the two.
  std::shared_ptr<const Texture> texture{};
  bool follows_palette = false;  // The texture is made from the look's palette, and moves with the palette's offset.
  Blend blend = Blend::kNormal;
  double opacity = 1;
  SharedExpression mask{};                 // Multiplies the opacity.
  std::vector<SharedExpression> colour{};  // Red, green and blue,
  bool colour_is_linear = false;           // as linear light or as sRGB values.
  std::optional<Light> light{};
  bool follows_lighting = false;  // The light takes its angle from the look's lighting.

  static Layer of_palette(Palette palette);
  std::vector<const Expression*> formulas() const;
  void change_formulas(const std::function<void(SharedExpression&)>& change);

  bool reads(LayerSource source) const;
  bool reads_any(bool (*kind)(LayerSource)) const;
  bool reads_screen() const;
  bool is_interior() const { return reads_any(plunge::is_interior); }
  // Whether it depends on the angle of the lighting.
  bool is_lit() const { return blend == Blend::kEmboss || follows_lighting || reads(LayerSource::kSlope); }
  // Whether nothing that lies below it shows.
  bool covers_exterior() const;
  void hash_into(Hasher& hasher) const;
  bool operator==(const Layer& other) const { return digest_of(*this) == digest_of(other); }
};

// Bottom first.
using LayerStack = std::vector<Layer>;

// Without those that a later one covers.
std::vector<const Layer*> shown_layers(const LayerStack& layers);

}  // namespace plunge
