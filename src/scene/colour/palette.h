#pragma once

#include <vector>

#include "core/base/digest.h"
#include "scene/colour/picture.h"

namespace plunge {

// sRGB values from 0 to 1.
struct Srgb {
  double r = 0, g = 0, b = 0;

  void hash_into(Hasher& hasher) const { hasher.add(r, g, b); }
  bool operator==(const Srgb&) const = default;
};

Pixel to_linear(const Srgb& colour);

// A cycle of colours, blended linearly in sRGB values.
struct Palette {
  struct Stop {
    double position;  // From 0 to 1. Equal positions make a hard edge.
    Srgb colour;

    bool operator==(const Stop&) const = default;
  };
  std::vector<Stop> stops;  // At least one, in order. The last blends round into the first.

  static Palette evenly_spaced(const std::vector<Srgb>& colours);
  // The colour at the fractional part of `phase`.
  Srgb at(double phase) const;
  void hash_into(Hasher& hasher) const;
  bool operator==(const Palette&) const = default;
};

}  // namespace plunge
