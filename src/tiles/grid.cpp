#include "tiles/grid.h"

#include <numbers>

namespace plunge {
namespace {

constexpr int kTileVersion = 1;

Grid make_grid(std::shared_ptr<Sampler> sampler, const ComplexExp& origin, const ComplexExp& step, bool gradients,
               bool shares_samples) {
  const Digest id = digest_of("tile", kTileVersion, sampler->id(), origin, step, gradients, shares_samples);
  return {std::move(sampler), origin, step, gradients, id};
}

// How many fine tiles, 0 or 1 each way, the fine grid's origin lies past the coarse one's.
TileIndex origin_shift(const Grid& fine, const Grid& coarse) {
  const std::complex<double> shift = coarse.locate(fine.origin) * (2.0 / kTileSide);
  return {std::llround(shift.real()), std::llround(shift.imag())};
}

}  // namespace

Grid Grid::of_pixels(std::shared_ptr<Sampler> sampler, const View& view, Size size, int split, bool gradients) {
  const ComplexExp step = plane_offset(view.transform()({1, 0}), view.radius * 2 / size.shorter() / split);
  const ComplexExp corner{0.5 - split * (size.width / 2.0), split * (size.height / 2.0) - 0.5};
  return make_grid(std::move(sampler), view.offset + step * corner, step, gradients, false);
}

Grid Grid::of_level(std::shared_ptr<Sampler> sampler, const Point& anchor, double pixelation, int64_t level,
                    bool gradients) {
  const FloatExp step = FloatExp::exp2(static_cast<double>(-level) * std::log2(pixelation)), span = step * kTileSide;
  const int64_t bits = bits_for(step) + 32;
  // All levels have a sample at (1 - i) / 3, which keeps the real axis clear of them at every depth. The needle has
  // no width, and must not be drawn as a row of inside points.
  const Big third = Big(1, bits) / Big(3, bits), big_span(span, 53);
  const FloatExp right = fraction((anchor.re.to_big(bits) - third) / big_span).to_floatexp();
  const FloatExp down = fraction((Big(bits) - third - anchor.im.to_big(bits)) / big_span).to_floatexp();
  return make_grid(std::move(sampler), {-right * span, down * span}, {step, 0}, gradients, pixelation == 2);
}

std::complex<double> Grid::locate(const ComplexExp& offset) const {
  const FloatExp unit(1, abs(step).exponent());
  return std::conj((offset - origin).over(unit) / step.over(unit));
}

Batch Grid::batch(TileIndex tile, int64_t dwell) const {
  constexpr double kMiddle = (kTileSide - 1) / 2.0;
  const ComplexExp middle{static_cast<double>(tile.column) * kTileSide + kMiddle,
                          -static_cast<double>(tile.row) * kTileSide - kMiddle};
  return {origin + step * middle, step, kTileSide / std::numbers::sqrt2, {}, dwell};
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
