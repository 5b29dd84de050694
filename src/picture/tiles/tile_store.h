#pragma once

#include "core/storage/blob_store.h"
#include "picture/tiles/tile.h"

namespace plunge {

// A stored tile is one record of its counts, with the gradient if it has one, and one more for each other channel. So
// whatever was stored for one look serves every look that needs no other channel.

// The tile with the grid's channels, if the store has them all for this dwell.
std::unique_ptr<Tile> load_tile(BlobStore& store, const Grid& grid, TileIndex index, int64_t dwell, const Task& task);
void store_tile(BlobStore& store, const Grid& grid, TileIndex index, const Tile& tile);

}  // namespace plunge
