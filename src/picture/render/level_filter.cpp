#include "picture/render/level_filter.h"

namespace plunge {
namespace {

// A block of a grid's samples, as a block of one tile's own.
Block within_tile(const Block& samples, TileIndex index) {
  const Block whole = samples_of(index), part = overlap(whole, samples);
  return {{part.columns.first - whole.columns.first, part.columns.end - whole.columns.first},
          {part.rows.first - whole.rows.first, part.rows.end - whole.rows.first}};
}

}  // namespace

LevelFilter::LevelFilter(const SampledFrame& sampled, const Layout& layout, const PlacedLevel& placed,
                         const Canvas& canvas, const Block& area, const TileColouring& colouring)
    : layout_(layout),
      placed_(placed),
      canvas_(canvas),
      colouring_(colouring),
      area_(overlap(canvas.bounds(layout.reach(placed)), area)),
      request_(tile_request(sampled)) {
  if (area_.empty()) return;
  auto kernel = layout.filtered ? FilterAxis::Kernel::kMitchell : FilterAxis::Kernel::kNearest;
  if (canvas.is_fine() && sampled.sampling.prefilter) kernel = FilterAxis::Kernel::kBeforeResampling;
  const double spacing = placed.density / canvas.zoom();
  across_ = {kernel, canvas.taps(), area_.columns, placed.center.x - canvas.center().x * spacing, spacing};
  down_ = {kernel, canvas.taps(), area_.rows, placed.center.y - canvas.center().y * spacing, spacing};
  tile_area_ = tiles_over(samples_for(area_));
  slots_.resize(tile_area_.size().area());
}

size_t LevelFilter::slot_of(TileIndex index) const {
  return (index.row - tile_area_.rows.first) * tile_area_.columns.size() + index.column - tile_area_.columns.first;
}

bool LevelFilter::shows(TileIndex index) const {
  constexpr double kHalfSide = (kTileSide - 1) / 2.0;
  const double spacing = placed_.density / canvas_.zoom();
  const GridPoint middle{static_cast<double>(index.column * kTileSide) + kHalfSide,
                         static_cast<double>(index.row * kTileSide) + kHalfSide};
  const GridPoint offset = (middle - placed_.center) / spacing;
  return canvas_.touches(layout_.reach(placed_), canvas_.center() + CanvasPoint{offset.x, offset.y},
                         kHalfSide / spacing + canvas_.taps() / 2.0);
}

size_t LevelFilter::want(const Block& block) {
  const size_t before = request_.tiles.size();
  // Unfiltered pixels give no weight to the samples beside them.
  const Block tiles = tiles_over(layout_.filtered ? samples_for(block) : block);
  for (int64_t row = tiles.rows.first; row < tiles.rows.end; ++row) {
    for (int64_t column = tiles.columns.first; column < tiles.columns.end; ++column) {
      Slot& slot = slots_[slot_of({column, row})];
      if (slot.wanted || !shows({column, row})) continue;
      slot.wanted = true;
      request_.tiles.push_back({column, row});
    }
  }
  return request_.tiles.size() - before;
}

void LevelFilter::fetch(TileCache& cache, const Task& task) {
  const std::vector<const Tile*> tiles = cache.fetch(*placed_.level, request_, task);
  for (size_t i = 0; i < tiles.size(); ++i) slots_[slot_of(request_.tiles[i])].tile = tiles[i];
}

void LevelFilter::forget_tiles() {
  for (const TileIndex index : request_.tiles) slots_[slot_of(index)] = {};
  request_.tiles.clear();
}

template <class Predicate>
bool LevelFilter::all_tiles(const Block& samples, Predicate predicate) const {
  const Block tiles = tiles_over(samples);
  for (int64_t row = tiles.rows.first; row < tiles.rows.end; ++row)
    for (int64_t column = tiles.columns.first; column < tiles.columns.end; ++column)
      if (const Tile* held = tile({column, row}); held != nullptr && !predicate(*held)) return false;
  return true;
}

void LevelFilter::draw(const Block& block, Rows<Pixel> out) const {
  const Block samples = samples_for(block);
  if (all_tiles(samples, [this](const Tile& held) { return colouring_.is_all_inside(held); })) {
    for (int64_t y = 0; y < block.rows.size(); ++y) std::fill_n(out.row(y), block.columns.size(), colouring_.inside());
    return;
  }
  // One column of tiles at a time, so that its colours stay in the cache. From left to right, since each spills into
  // the next one's place.
  thread_local std::vector<Pixel> buffer;
  const Rows<Pixel> transposed = scratch_rows(buffer, block.rows.size(), samples.columns.size());
  const Range columns = tiles_over(samples.columns);
  for (int64_t column = columns.first; column < columns.end; ++column) {
    const Range own = overlap(samples.columns, samples_of({column, 0}).columns);
    filter_down({own, samples.rows}, block.rows, transposed.from(0, own.first - samples.columns.first));
  }
  kernels_.filter_pixels(transposed, block.rows.size(), across_, block.columns, out);
}

// For samples within one column of tiles. Where a tile is missing, whatever the buffers hold gets a weight of zero.
void LevelFilter::filter_down(const Block& samples, Range outputs, Rows<Pixel> out) const {
  const Block tiles = tiles_over(samples);
  const auto for_each_tile = [&](int64_t column, const Block& wanted, const auto& visit) {
    for (int64_t row = tiles.rows.first; row < tiles.rows.end; ++row) {
      const int64_t top = std::max(row * kTileSide, samples.rows.first) - samples.rows.first;
      if (const Tile* held = tile({column, row})) visit(*held, within_tile(wanted, {column, row}), top);
    }
  };
  const int64_t column = tiles.columns.first;

  if (!colouring_.has_table() ||
      !all_tiles(samples, [this](const Tile& held) { return colouring_.is_in_table(held); })) {
    thread_local std::vector<Pixel> buffer;
    const Rows<Pixel> colours = scratch_rows(buffer, kTileSide, samples.rows.size());
    for_each_tile(column, samples, [&](const Tile& held, const Block& part, int64_t top) {
      colouring_.colours(held, {column, tiles_over(Range{samples.rows.first + top, samples.rows.end}).first}, part,
                         colours.from(0, top));
    });
    return kernels_.filter_pixels(colours, samples.columns.size(), down_, outputs, out);
  }

  // Stale entries must lie within the table, so the buffer starts afresh with each table.
  thread_local std::vector<uint32_t> buffer;
  thread_local size_t buffer_table_size = 0;
  if (std::exchange(buffer_table_size, colouring_.table().size()) != colouring_.table().size()) buffer.clear();
  const Rows<uint32_t> entries = scratch_rows(buffer, kTileSide, samples.rows.size());
  for_each_tile(column, samples, [&](const Tile& held, const Block& part, int64_t top) {
    colouring_.entries(held, part, entries.from(0, top));
  });
  thread_local std::vector<std::span<const std::byte>> upcoming;
  upcoming.clear();
  if (column + 1 < tile_area_.columns.end) {
    for_each_tile(column + 1, {samples_of({column + 1, 0}).columns, samples.rows},
                  [&](const Tile& held, const Block& part, int64_t /*top*/) {
                    TileColouring::list_planes(held, part.rows, upcoming);
                  });
  }
  kernels_.filter_entries(entries, colouring_.table().data(), samples.columns.size(), down_, outputs, out, upcoming);
}

}  // namespace plunge
