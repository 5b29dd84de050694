#pragma once

#include "picture/tiles/tile_filler.h"

namespace plunge {

// A place is smooth if the counts about it span less than this. The count changes by about 1 / (d ln power) over a
// step at distance d from the set, so the set is then farther off than the samples are apart.
inline constexpr double kSmoothRange = 3;
// Tiles are iterated this much further than their frames look, so that whether a place is smooth never depends on the
// dwell that its tile happened to have.
inline constexpr int64_t kAdaptiveDwellMargin = 16;

// As fill_tile(), for a grid whose `stride` is above 1. It iterates every sample at that stride, then halves the stride
// until it is 1, iterating where the samples so far are busy and interpolating where they are smooth. It reads counts
// alone, so the same tile serves every palette. Points inside the set are never guessed.
double fill_tile_adaptively(const Level& level, TileIndex index, int64_t dwell, const TileFinder& find, RawTile& raw,
                            const Task& task);

// The same tile with no iterating, from one whose samples were all iterated.
void thin_tile(const Level& level, const Tile& even, RawTile& raw);

}  // namespace plunge
