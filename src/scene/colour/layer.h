#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/digest.h"

namespace plunge {

class Texture;

// A number that each sample has. docs/reference/looks.md defines them.
enum class LayerSource {
  kCount,  // In cycles of the palette.
  kIterations,
  kDepth,
  kDistance,
  kNearness,
  kSlope,
  kAngle,
  kEscapeAngle,
  kFieldLines,
  kStripe,
  kTriangle,
  kCrossTrap,
  kPointTrap,
  kMultiplier,
  kMultiplierAngle,
  kPeriod,
};

// Whether it is a number of the points inside the set, where the others have none.
inline bool is_interior(LayerSource source) { return source >= LayerSource::kMultiplier; }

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

// Gives each sample a colour from a texture, and lays it over what the layers below gave.
struct ColourLayer {
  std::string name{};  // By which keyframes move it.
  Coordinate along{};
  std::optional<Coordinate> across{};  // An image's x, where `along` is its y. Other textures take the sum of the two.
  std::shared_ptr<const Texture> texture{};
  bool follows_palette = false;  // The texture is made from the look's palette, and moves with the palette's offset.
  Blend blend = Blend::kNormal;
  double opacity = 1;

  bool reads(LayerSource source) const { return along.source == source || (across && across->source == source); }
  // Whether nothing that lies below it shows.
  bool covers_exterior() const;
  void hash_into(Hasher& hasher) const;
  bool operator==(const ColourLayer& other) const { return digest_of(*this) == digest_of(other); }
};

// Bottom first.
using LayerStack = std::vector<ColourLayer>;

}  // namespace plunge
