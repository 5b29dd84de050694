#pragma once

#include <functional>

#include "picture/tiles/tile.h"

namespace plunge {

// A tile of a neighbouring level, if one is at hand.
using TileFinder = std::function<const Tile*(const Digest& key)>;

// Adds a sample to the patch of its quadrant of the tile.
void add_sample(Patch& patch, size_t index);

// Iterates a tile's samples, but for those that a neighbouring level already holds. Returns the counted seconds.
//
// Every sample of a level has one owner, whose batch decides its value whoever asks for it. A level owns its samples
// at odd positions. Those at even positions belong to the coarser level if they are odd there; the last sixteenth it
// owns again, which cuts the chain. So a tile is the same whether its neighbours were at hand or not.
double fill_tile(const Level& level, TileIndex index, int64_t dwell, const TileFinder& find, RawTile& raw,
                 const Task& task);

}  // namespace plunge
