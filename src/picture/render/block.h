#pragma once

#include <bit>
#include <vector>

#include "core/base/size.h"
#include "picture/tiles/grid.h"

namespace plunge {

// Kernels work on whole vectors, so rows must have room for this many more elements than they hold.
inline constexpr size_t kRowSlack = 16;

// A rectangle of pixels, samples or tiles.
struct Block {
  Range columns, rows;

  bool empty() const { return columns.size() <= 0 || rows.size() <= 0; }
  Size size() const { return {static_cast<int>(columns.size()), static_cast<int>(rows.size())}; }
};

inline Range overlap(Range a, Range b) { return {std::max(a.first, b.first), std::min(a.end, b.end)}; }
inline Block overlap(const Block& a, const Block& b) {
  return {overlap(a.columns, b.columns), overlap(a.rows, b.rows)};
}
inline Block widened(const Block& block, int64_t by) {
  return {{block.columns.first - by, block.columns.end + by}, {block.rows.first - by, block.rows.end + by}};
}

// The tiles that hold some samples, and the samples of a tile.
inline Range tiles_over(Range samples) {
  constexpr int kShift = std::countr_zero(uint64_t{kTileSide});
  return {samples.first >> kShift, ((samples.end - 1) >> kShift) + 1};
}
inline Block tiles_over(const Block& samples) { return {tiles_over(samples.columns), tiles_over(samples.rows)}; }
inline Block samples_of(TileIndex tile) {
  return {{tile.column * kTileSide, (tile.column + 1) * kTileSide}, {tile.row * kTileSide, (tile.row + 1) * kTileSide}};
}

// A view of a two-dimensional array.
template <class Element>
struct Rows {
  Element* data = nullptr;
  size_t stride = 0;

  Element* row(int64_t y) const { return data + y * static_cast<int64_t>(stride); }
  // The view that starts at this element.
  Rows from(int64_t x, int64_t y) const { return {data == nullptr ? nullptr : row(y) + x, stride}; }
  // For a view that holds `whole`, the one that starts at `part`.
  Rows from(const Block& whole, const Block& part) const {
    return from(part.columns.first - whole.columns.first, part.rows.first - whole.rows.first);
  }
  operator Rows<const Element>() const { return {data, stride}; }  // NOLINT(google-explicit-constructor)
};

// A scratch array in `buffer`, with the slack that the kernels need both ways.
template <class Element>
Rows<Element> scratch_rows(std::vector<Element>& buffer, int64_t columns, int64_t rows) {
  // An odd number of cache lines to a row spreads a column over all sets of the cache.
  constexpr size_t kLine = 64 / sizeof(Element);
  const size_t stride = ((columns + kRowSlack + kLine - 1) / kLine | 1) * kLine;
  buffer.resize(std::max(buffer.size(), stride * (rows + kRowSlack)));
  return {buffer.data(), stride};
}

}  // namespace plunge
