#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scene/colour/palette.h"
#include "scene/colour/sources.h"

namespace plunge {

class Texture;

// Each is odd, so that it serves negative numbers too.
enum class Transfer { kLinear, kSqrt, kCbrt, kFourthRoot, kLog, kLogLog, kAtan };

double transferred(Transfer transfer, double value);

enum class Blend { kNormal, kMultiply, kScreen, kAdd, kOverlay, kHardLight, kEmboss };

// A place in a texture: cycles x transfer(scale x source) + offset.
struct Coordinate {
  LayerSource source = LayerSource::kCount;
  Transfer transfer = Transfer::kLinear;
  double scale = 1, cycles = 1, offset = 0;

  void hash_into(Hasher& hasher) const { hasher.add(source, transfer, scale, cycles, offset); }
  bool operator==(const Coordinate&) const = default;
};

// A light on the surface whose height is the count; docs/maintainers/depth.md has the model.
struct Light {
  double slope = 0;     // Its strength, from 0 (off) to 1.
  double angle = 135;   // Where it comes from: degrees anticlockwise from the picture's right.
  double relief = 1;    // How steep the surface is.
  double distance = 0;  // Filaments fade to the inside colour within this many pixels at 1080p; 0 is off.

  bool is_on() const { return slope > 0 || distance > 0; }
  void hash_into(Hasher& hasher) const { hasher.add(slope, angle, relief, distance); }
  bool operator==(const Light&) const = default;
};

// Gives each sample a colour from a texture, and lays it over what the layers below gave.
struct Layer {
  std::string name{};  // By which keyframes move it.
  Coordinate along{};
  std::optional<Coordinate> across{};  // An image's x, where `along` is its y. Other textures take the sum of the two.
  std::shared_ptr<const Texture> texture{};
  bool follows_palette = false;  // The texture is made from the look's palette, and moves with the palette's offset.
  Blend blend = Blend::kNormal;
  double opacity = 1;

  static Layer of_palette(Palette palette);
  bool is_interior() const { return plunge::is_interior(along.source); }
  bool reads(LayerSource source) const { return along.source == source || (across && across->source == source); }
  // Whether it depends on the angle of the lighting.
  bool is_lit() const { return blend == Blend::kEmboss || reads(LayerSource::kSlope); }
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
