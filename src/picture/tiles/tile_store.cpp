#include "picture/tiles/tile_store.h"

namespace plunge {
namespace {

Digest channel_key(const Digest& tile, const ChannelInfo& info) {
  return digest_of("channel", info.name, info.version, tile);
}

std::unique_ptr<Tile> load_counts(BlobStore& store, const Digest& key, int64_t dwell) {
  const auto record = store.get(key);
  std::unique_ptr<Tile> tile = record ? std::make_unique<Tile>(*record) : nullptr;
  return tile && tile->dwell() >= dwell ? std::move(tile) : nullptr;
}

// Lowers the dwell of a tile that an earlier release stored to where it is surely right. Returns whether it still
// serves.
bool keep_what_is_sound(Tile& tile, const Grid& grid, TileIndex index, int64_t dwell, const Task& task) {
  double highest = 0;
  for (size_t i = 0; i < kTileSamples; ++i) {
    const double count = tile.count(i);
    if (grid.shows(index, i)) highest = std::isfinite(count) ? std::max(highest, count) : HUGE_VAL;
  }
  // A point escapes within three steps of its count.
  const bool all_escaped = highest + 3 < static_cast<double>(dwell);
  const int64_t needed = all_escaped ? static_cast<int64_t>(highest) + 3 : dwell;
  const int64_t sound = grid.sound_older_dwell(needed, task);
  if (sound < needed) return false;
  if (!all_escaped) tile.limit_dwell(sound);
  return true;
}

}  // namespace

std::unique_ptr<Tile> load_tile(BlobStore& store, const Grid& grid, TileIndex index, int64_t dwell, const Task& task) {
  const StoredKey plain = grid.stored_key(index), with_gradient = grid.stored_key(index, true);
  // All records of a tile come from one arithmetic.
  for (size_t i = 0; i < plain.all().size(); ++i) {
    std::unique_ptr<Tile> tile;
    if (!grid.channels.has(Channel::kGradient)) tile = load_counts(store, plain.all()[i], dwell);
    if (!tile) tile = load_counts(store, with_gradient.all()[i], dwell);
    if (!tile) continue;
    tile->keep_only(grid.channels);
    for (const ChannelInfo& info : kChannelTable) {
      if (!grid.channels.has(info.channel) || tile->channels().has(info.channel)) continue;
      const auto record = store.get(channel_key(plain.all()[i], info));
      if (!record) break;
      tile->add_channel(info.channel, *record);
    }
    if (tile->channels() != grid.channels || tile->dwell() < dwell) continue;
    if (i == 0 || keep_what_is_sound(*tile, grid, index, dwell, task)) return tile;
    grid.sampler->note_unsound();
    break;
  }
  return nullptr;
}

void store_tile(BlobStore& store, const Grid& grid, TileIndex index, const Tile& tile) {
  store.put(grid.stored_key(index, tile.channels().has(Channel::kGradient)).own(), tile.to_record(), tile.dwell());
  for (const ChannelInfo& info : kChannelTable) {
    if (info.channel != Channel::kGradient && tile.channels().has(info.channel))
      store.put(channel_key(grid.key(index), info), tile.channel_record(info.channel), tile.dwell());
  }
}

}  // namespace plunge
