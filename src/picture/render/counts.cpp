#include "picture/render/counts.h"

#include "core/base/bytes.h"
#include "core/base/machine.h"
#include "picture/render/block.h"
#include "picture/tiles/tile_filler.h"

namespace plunge {
namespace {

constexpr double kCountedSecondsWorthStoring = 0.01;

// Unlike a Tile, the record keeps every bit.
void obtain(const Level& level, TileIndex index, int64_t dwell, BlobStore* store, RawTile& raw, const Task& task) {
  const StoredKey key =
      level.grid.stored_key(index).derived([dwell](const Digest& tile) { return digest_of("counts", tile, dwell); });
  const auto is_sound = [&](std::string_view /*record*/) {
    const bool sound = level.grid.sound_older_dwell(dwell, task) >= dwell;
    if (!sound) level.grid.sampler->note_unsound();
    return sound;
  };
  if (const auto record = key.find_in(store, is_sound))
    return ByteReader(*record).get_all(std::span<double>(raw.counts));
  const double seconds = fill_tile(level, index, dwell, {}, raw, task);
  if (store == nullptr || seconds < kCountedSecondsWorthStoring) return;
  ByteWriter writer;
  writer.put(raw.counts);
  store->put(key.own(), writer.bytes(), 0);
}

}  // namespace

std::vector<double> pixel_counts(const Frame& frame, Size size, bool flip, Range rows, Samplers& samplers,
                                 BlobStore* store, const Task& task) {
  const Level level{Grid::of_pixels(samplers.get(frame.formula, frame.view), frame.view, size, 0, 1, {})};
  if (flip) rows = {size.height - rows.end, size.height - rows.first};
  std::vector<double> counts(rows.size() * size.width);
  const int64_t across = (size.width + kTileSide - 1) / kTileSide, top = rows.first / kTileSide;
  const int64_t tiles = across * ((rows.end + kTileSide - 1) / kTileSide - top);
  std::atomic<int64_t> done = 0;
  const Stopwatch stopwatch;
  level.grid.sampler->for_each_tile(tiles, [&](size_t number) {
    const auto tile = static_cast<int64_t>(number);
    thread_local const auto raw = std::make_unique<RawTile>();
    const TileIndex index{tile % across, top + tile / across};
    obtain(level, index, frame.dwell, store, *raw, task);
    const int64_t left = index.column * kTileSide, width = std::min(kTileSide, size.width - left);
    const Range own = overlap(rows, {index.row * kTileSide, (index.row + 1) * kTileSide});
    for (int64_t y = own.first; y < own.end; ++y) {
      const double* from = &raw->counts[y % kTileSide * kTileSide];
      std::transform(from, from + width, &counts[(flip ? rows.end - 1 - y : y - rows.first) * size.width + left],
                     [](double count) { return std::isnan(count) ? HUGE_VAL : count; });
    }
    const double share = static_cast<double>(++done) / static_cast<double>(tiles);
    if (stopwatch.seconds() > 1) task.report("iterating", share);
  });
  return counts;
}

}  // namespace plunge
