#include "picture/tiles/tile_cache.h"

#include <tbb/task_arena.h>

#include "core/base/machine.h"
#include "picture/tiles/adaptive_filler.h"
#include "picture/tiles/tile_store.h"

namespace plunge {
namespace {

// Storing a tile takes about 60 microseconds, which is 2% of this.
constexpr double kSecondsWorthStoring = 3e-3;
// But all the cheaper tiles of a frame together should take no longer than this to compute again.
constexpr double kLongestLoss = 15;

}  // namespace

void TileCache::begin_frame() {
  ++frame_;
  frame_bytes_ = 0;
}

std::vector<const Tile*> TileCache::fetch(const Level& level, const Request& request, const Task& task) {
  std::vector<Digest> keys;
  std::vector<size_t> missing;
  std::vector<std::unique_ptr<Tile>> made;  // For each that is missing, to begin with, one that needs only preparing.
  const Digest preparation = request.preparation.digest();
  std::vector<const Tile*> tiles(request.tiles.size());
  ++turn_;
  for (size_t i = 0; i < tiles.size(); ++i) {
    const auto found = entries_.find(keys.emplace_back(level.grid.key(request.tiles[i])));
    const bool serves = found != entries_.end() && found->second.tile->serves(request.dwell, level.grid.channels);
    if (serves && found->second.tile->preparation() == preparation) {
      tiles[i] = use(found->second);
      continue;
    }
    std::unique_ptr<Tile> held = found != entries_.end() ? take(keys[i]) : nullptr;
    missing.push_back(i);
    made.push_back(serves ? std::move(held) : nullptr);
  }
  // Memory that has once been used stays with the process, so room is made first.
  if (!missing.empty() && !entries_.empty()) {
    const int64_t each = bytes_ / std::ssize(entries_);
    drop_down_to(budget() - each * std::ssize(missing), /*current_too=*/false);
  }

  // The map is only read while threads run. What they finish is kept even if the task is stopped.
  const auto keep_made = [&] {
    for (size_t i = 0; i < made.size(); ++i)
      if (made[i]) keep(keys[missing[i]], std::move(made[i]));
  };
  std::atomic<size_t> done = 0;
  const Stopwatch stopwatch;
  try {
    level.grid.sampler->for_each_tile(missing.size(), [&](size_t i) {
      task.check();
      if (!made[i]) made[i] = obtain(level, request.tiles[missing[i]], request, task);
      made[i]->prepare(request.preparation);
      const double share = static_cast<double>(++done) / static_cast<double>(missing.size());
      if (stopwatch.seconds() > 1) task.report("iterating", share);
    });
  } catch (const Cancelled&) {
    keep_made();
    throw;
  }
  keep_made();
  for (const size_t i : missing) tiles[i] = use(entries_.at(keys[i]));
  return tiles;
}

std::unique_ptr<Tile> TileCache::obtain(const Level& level, TileIndex index, const Request& request,
                                        const Task& task) const {
  const auto find = [this](const Digest& key) -> const Tile* {
    const auto found = entries_.find(key);
    return found == entries_.end() ? nullptr : found->second.tile.get();
  };
  std::unique_ptr<Tile> tile;
  if (options_.store != nullptr) tile = load_tile(*options_.store, level.grid, index, request.dwell, task);
  thread_local const auto raw = std::make_unique<RawTile>();
  if (!tile && level.even && options_.store != nullptr) {
    if (const auto even = load_tile(*options_.store, *level.even, index, request.dwell, task)) {
      thin_tile(level, *even, *raw);
      tile = std::make_unique<Tile>(*raw, level.grid.channels, even->dwell());
    }
  }
  if (!tile) {
    const int64_t dwell = std::max(request.dwell, request.dwell_ahead);
    const Stopwatch stopwatch;
    fill_tile(level, index, dwell, find, *raw, task);
    tile = std::make_unique<Tile>(*raw, level.grid.channels, dwell);
    const double bearable = kLongestLoss * tbb::this_task_arena::max_concurrency() /
                            static_cast<double>(entries_.size() + request.tiles.size());
    if (options_.store != nullptr &&
        (options_.store_cheap_tiles || stopwatch.seconds() > std::min(kSecondsWorthStoring, bearable)))
      store_tile(*options_.store, level.grid, index, *tile);
  }
  return tile;
}

void TileCache::keep(const Digest& key, std::unique_ptr<Tile> tile) {
  Entry& entry = entries_[key];
  bytes_ += tile->bytes() - (entry.tile ? entry.tile->bytes() : 0);
  entry = {std::move(tile), frame_ - 1, turn_};
}

std::unique_ptr<Tile> TileCache::take(const Digest& key) {
  std::unique_ptr<Tile> tile = std::move(entries_.extract(key).mapped().tile);
  bytes_ -= tile->bytes();
  return tile;
}

const Tile* TileCache::use(Entry& entry) {
  if (entry.frame != frame_) frame_bytes_ += entry.tile->bytes();
  entry.frame = frame_;
  entry.turn = turn_;
  return entry.tile.get();
}

int64_t TileCache::budget() const {
  // A quarter more than a frame needs holds what a turning camera comes back to.
  const int64_t wanted = largest_frame_bytes_ * 5 / 4 + options_.spare_memory;
  // The other half of the limit is for the next strip's tiles.
  return options_.memory > 0 ? std::min(wanted, options_.memory / 2) : wanted;
}

void TileCache::trim() {
  largest_frame_bytes_ = std::max(largest_frame_bytes_, frame_bytes_);
  drop_down_to(budget(), /*current_too=*/true);
}

// Tiles that the last frames did not use go first, oldest first. If the frames themselves do not fit, the newest tiles
// go: every frame then finds the same part of itself, where dropping the oldest would leave it nothing.
void TileCache::drop_down_to(int64_t most_bytes, bool current_too) {
  if (bytes_ <= most_bytes) return;
  std::vector<std::pair<std::pair<bool, int64_t>, Digest>> order;
  for (const auto& [key, entry] : entries_) {
    const bool current = entry.frame >= frame_ - 1;
    if (current_too || !current) order.push_back({{current, current ? -entry.turn : entry.turn}, key});
  }
  std::ranges::sort(order);
  for (const auto& [rank, key] : order) {
    if (bytes_ <= most_bytes - most_bytes / 16) break;
    take(key);
  }
}

}  // namespace plunge
