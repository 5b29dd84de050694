#include "picture/tiles/grid.h"

#include <numbers>

#include "iterate/sampler/skewed.h"

namespace plunge {
namespace {

constexpr int kTileVersion = 1, kAdaptiveVersion = 1;

Grid make_grid(const std::shared_ptr<Sampler>& sampler, const ComplexExp& origin, const ComplexExp& step,
               const Skew& skew, Channels channels, bool shares_samples) {
  const auto id = [&](bool with_gradient) {
    return sampler->key().derived([&](const Digest& counts) {
      return digest_of("tile", kTileVersion, counts, origin, step, with_gradient, shares_samples, skew);
    });
  };
  return {.sampler = sampler,
          .origin = origin,
          .step = step,
          .skew = skew,
          .channels = channels,
          .id = id(false),
          .id_with_gradient = id(true)};
}

// The key of the part of a tile that a grid shows.
Digest key_of_part(const Digest& whole, const Grid& grid) {
  return digest_of("part", whole, grid.columns.first, grid.columns.end, grid.rows.first, grid.rows.end);
}

// The point that a skew takes to `point`, at that point's precision.
BigComplex unskewed(const BigComplex& point, const Skew& skew) {
  if (skew.is_none()) return point;
  const auto big = [bits = point.re.bits()](double value) { return Big(value, bits); };
  const Big cos = big(skew.long_axis().real()), sin = big(skew.long_axis().imag()), stretch = big(skew.longest());
  const Big along = (point.re * cos + point.im * sin) / stretch, across = (point.im * cos - point.re * sin) * stretch;
  return {along * cos - across * sin, along * sin + across * cos};
}

// How many fine tiles, 0 or 1 each way, the fine grid's origin lies past the coarse one's.
TileIndex origin_shift(const Grid& fine, const Grid& coarse) {
  const GridPoint shift = coarse.locate(fine.origin) * (2.0 / kTileSide);
  return {std::llround(shift.x), std::llround(shift.y)};
}

}  // namespace

Grid Grid::of_pixels(const std::shared_ptr<Sampler>& sampler, const View& view, Size size, int margin, int split,
                     Channels channels) {
  const ComplexExp step = plane_offset(view.turn()({1, 0}), view.radius * 2 / size.shorter() / split);
  const ComplexExp corner{0.5 - split * (size.width / 2.0), split * (size.height / 2.0) - 0.5};
  const Skew skew = view.plane_skew();
  Grid grid = make_grid(sampler, view.offset + skew(step * corner), step, skew, channels, false);
  grid.columns = {-int64_t{margin} * split, (int64_t{margin} + size.width) * split};
  grid.rows = {grid.columns.first, (int64_t{margin} + size.height) * split};
  return grid;
}

Grid Grid::of_level(const std::shared_ptr<Sampler>& sampler, const Point& anchor, double pixelation, int64_t level,
                    Channels channels, const Skew& skew) {
  const FloatExp step = FloatExp::exp2(static_cast<double>(-level) * std::log2(pixelation)), span = step * kTileSide;
  const int64_t bits = bits_for(step / skew.longest()) + 32;
  const BigComplex place = unskewed(anchor.to_big(bits), skew);
  // All levels have a sample at (1 - i) / 3, which keeps the real axis clear of them at every depth. The needle has
  // no width, and must not be drawn as a row of inside points.
  const Big third = Big(1, bits) / Big(3, bits), big_span(span, 53);
  const FloatExp right = fraction((place.re - third) / big_span).to_floatexp();
  const FloatExp down = fraction((Big(bits) - third - place.im) / big_span).to_floatexp();
  return make_grid(sampler, skew({-right * span, down * span}), {step, 0}, skew, channels, pixelation == 2);
}

Grid Grid::adaptive(int smooth_stride) const {
  const auto own = [&](const Digest& even) { return digest_of("adaptive", kAdaptiveVersion, even, smooth_stride); };
  Grid grid = *this;
  grid.id = id.derived(own);
  grid.id_with_gradient = id_with_gradient.derived(own);
  grid.stride = smooth_stride;
  return grid;
}

GridPoint Grid::locate(const ComplexExp& offset) const {
  const FloatExp unit(1, abs(step).exponent());
  const std::complex<double> steps = skew.inverse()(offset - origin).over(unit) / step.over(unit);
  return {steps.real(), -steps.imag()};
}

bool Grid::shows(TileIndex tile, size_t index) const {
  const auto place = static_cast<int64_t>(index);
  const int64_t x = tile.column * kTileSide + place % kTileSide, y = tile.row * kTileSide + place / kTileSide;
  return x >= columns.first && x < columns.end && y >= rows.first && y < rows.end;
}

Batch Grid::batch(TileIndex tile, int64_t dwell) const {
  constexpr double kMiddle = (kTileSide - 1) / 2.0;
  const ComplexExp middle{static_cast<double>(tile.column) * kTileSide + kMiddle,
                          -static_cast<double>(tile.row) * kTileSide - kMiddle};
  return {.center = origin + skew(step * middle),
          .step = step,
          .radius = kTileSide / std::numbers::sqrt2,
          .patches = {},
          .dwell = dwell};
}

double Grid::sample(const Batch& batch, const Results& results, const Task& task) const {
  return sample_skewed(*sampler, batch, skew, results, task);
}

int64_t Grid::sound_older_dwell(int64_t dwell, const Task& task) const {
  return sampler->sound_older_dwell(abs(step) / skew.longest(), channels, dwell, task);
}

Digest Grid::key(TileIndex tile) const {
  const Digest whole = digest_of(id.own(), tile.column, tile.row);
  return shows_all(tile) ? whole : key_of_part(whole, *this);
}

StoredKey Grid::stored_key(TileIndex tile, bool with_gradient) const {
  StoredKey whole = (with_gradient ? id_with_gradient : id).derived([tile](const Digest& grid) {
    return digest_of(grid, tile.column, tile.row);
  });
  if (shows_all(tile)) return whole;
  StoredKey part = whole.derived([this](const Digest& tile) { return key_of_part(tile, *this); });
  part.fall_back_on(whole.all().back());  // Release 1.0.0 stored only whole tiles.
  return part;
}

Quadrant quadrant_of(const Grid& fine, TileIndex tile, const Grid& coarse) {
  const TileIndex shift = origin_shift(fine, coarse);
  const int64_t column = tile.column + shift.column, row = tile.row + shift.row;
  return {{column >> 1, row >> 1}, static_cast<int>(column & 1), static_cast<int>(row & 1)};
}

TileIndex tile_of(const Grid& fine, const Quadrant& quadrant, const Grid& coarse) {
  const TileIndex shift = origin_shift(fine, coarse);
  return {2 * quadrant.tile.column + quadrant.right - shift.column, 2 * quadrant.tile.row + quadrant.lower - shift.row};
}

}  // namespace plunge
