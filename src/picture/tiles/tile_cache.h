#pragma once

#include <unordered_map>

#include "core/storage/blob_store.h"
#include "picture/tiles/tile.h"

namespace plunge {

// The frame buffer: tiles in memory, backed by a store. What it holds changes the time a frame takes, never its pixels.
class TileCache {
 public:
  struct Options {
    int64_t memory = 0;        // Bytes at most; 0 is no limit.
    int64_t spare_memory = 0;  // Bytes to spend on tiles that no recent frame has used.
    BlobStore* store = nullptr;
    bool store_cheap_tiles = true;
  };
  struct Request {
    std::vector<TileIndex> tiles{};
    int64_t dwell = 0;
    int64_t dwell_ahead = 0;  // What to iterate to, so that later frames need not start again.
    Preparation preparation{};
  };

  explicit TileCache(const Options& options) : options_(options) {}

  const Options& options() const { return options_; }
  void begin_frame();
  // Finds, loads or computes the tiles, in parallel. They stay valid until the next trim().
  std::vector<const Tile*> fetch(const Level& level, const Request& request, const Task& task);
  // Drops what is past the budget.
  void trim();

 private:
  struct Entry {
    std::unique_ptr<Tile> tile;
    int64_t frame = 0, turn = 0;  // When it was last used.
  };

  std::unique_ptr<Tile> obtain(const Level& level, TileIndex index, const Request& request, const Task& task) const;
  void keep(const Digest& key, std::unique_ptr<Tile> tile);
  std::unique_ptr<Tile> take(const Digest& key);
  const Tile* use(Entry& entry);
  int64_t budget() const;
  void drop_down_to(int64_t most_bytes, bool current_too);

  Options options_;
  std::unordered_map<Digest, Entry, DigestHash> entries_;
  int64_t frame_ = 0, turn_ = 0;
  int64_t bytes_ = 0, frame_bytes_ = 0, largest_frame_bytes_ = 0;
};

}  // namespace plunge
