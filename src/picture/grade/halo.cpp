#include "picture/grade/halo.h"

#include <tbb/parallel_for.h>

#include <array>
#include <cmath>

namespace plunge {
namespace {

constexpr double kCellsAcross = 108;  // The shorter side, about.
// A lens scatters light with a sharp core and a wide skirt. These are the standard deviations of three equal parts, as
// shares of the shorter side.
constexpr std::array kReaches = {0.015, 0.04, 0.11};
// Keeps the far tail of a blur out of the subnormal numbers, which are slow.
constexpr float kFaintest = 1e-12F;

// A colour, and in the last lane the weight that it has gathered.
using Glow = float __attribute__((vector_size(sizeof(Pixel))));

Glow glow_of(const Pixel& pixel) { return __builtin_bit_cast(Glow, pixel); }
Pixel pixel_of(Glow glow) { return __builtin_bit_cast(Pixel, glow); }

// All light spreads, as in a lens. A threshold would make thin lines glow at one size and not at another.
Glow spread_by(Glow mean) {
  mean = mean > kFaintest ? mean : Glow{} + kFaintest;
  mean[3] = 1;
  return mean;
}

void gather_row(const Picture& picture, int side, int row, Glow* cells) {
  const auto [width, height] = picture.size();
  const int top = row * side, rows = std::min(side, height - top);
  for (int y = top; y < top + rows; ++y) {
    const Pixel* const pixels = picture.row(y);
    for (int left = 0, cell = 0; left < width; left += side, ++cell) {
      Glow sum = cells[cell];
      for (int x = left; x < std::min(left + side, width); ++x) sum += glow_of(pixels[x]);
      cells[cell] = sum;
    }
  }
  for (int left = 0; left < width; left += side, ++cells)
    *cells = spread_by(*cells / static_cast<float>(rows * std::min(side, width - left)));
}

// An exponential average, run twice each way along both axes, is a bell of any width at a fixed cost. With decay a,
// each run adds a / (1 - a)^2 to the variance. Beyond the edges is nothing, which the weights make up for.
void blur(std::vector<Glow>& cells, Size grid, double deviation) {
  const double variance = deviation * deviation / 4;
  const auto decay = static_cast<float>(2 * variance / (2 * variance + 1 + std::sqrt(4 * variance + 1)));
  const auto run = [&](int64_t first, int64_t step, int steps, int64_t next_line, int lines) {
    for (int i = 0; i < steps; ++i) {
      Glow* cell = &cells[first + i * step];
      for (int line = 0; line < lines; ++line, cell += line < lines ? next_line : 0)
        *cell = *cell * (1 - decay) + (i > 0 ? cell[-step] * decay : Glow{});
    }
  };
  for (int pass = 0; pass < 2; ++pass) {
    run(0, 1, grid.width, grid.width, grid.height);
    run(grid.width - 1, -1, grid.width, grid.width, grid.height);
    run(0, grid.width, grid.height, 1, grid.width);
    run(grid.area() - grid.width, -grid.width, grid.height, 1, grid.width);
  }
}

}  // namespace

Halo::Halo(const Picture& picture)
    : source_(picture.size()),
      cell_side_(std::max(1, static_cast<int>(std::lround(source_.shorter() / kCellsAcross)))) {
  const Size grid{(source_.width - 1) / cell_side_ + 1, (source_.height - 1) / cell_side_ + 1};
  std::vector<Glow> sources(grid.area()), sum(grid.area());
  tbb::task_group_context all(tbb::task_group_context::isolated);
  tbb::parallel_for(
      0, grid.height, [&](int row) { gather_row(picture, cell_side_, row, &sources[int64_t{row} * grid.width]); }, all);
  for (const double reach : kReaches) {
    std::vector<Glow> part = sources;
    blur(part, grid, reach * source_.shorter() / cell_side_);
    for (size_t i = 0; i < sum.size(); ++i) sum[i] += part[i] / (part[i][3] * kReaches.size());
  }
  cells_.resize(grid);
  std::ranges::transform(sum, cells_.row(0), pixel_of);
}

Halo::Rows::Tap Halo::Rows::tap_at(int64_t pixel, double cells_a_pixel, int cells) {
  const double place = std::clamp((static_cast<double>(pixel) + 0.5) * cells_a_pixel - 0.5, 0.0, cells - 1.0);
  const auto first = static_cast<int>(place);
  return {first, std::min(first + 1, cells - 1), static_cast<float>(place - first)};
}

Halo::Rows::Rows(const Halo& halo, Size size)
    : cells_(halo.cells_), rows_a_pixel_(static_cast<double>(halo.source_.height) / halo.cell_side_ / size.height) {
  const double columns_a_pixel = static_cast<double>(halo.source_.width) / halo.cell_side_ / size.width;
  for (int x = 0; x < size.width; ++x) columns_.push_back(tap_at(x, columns_a_pixel, cells_.size().width));
}

void Halo::Rows::read(int64_t y, Pixel* out) const {
  const Tap row = tap_at(y, rows_a_pixel_, cells_.size().height);
  const Pixel *const upper = cells_.row(row.first), *const lower = cells_.row(row.second);
  std::vector<Glow> line(cells_.size().width);
  for (size_t i = 0; i < line.size(); ++i)
    line[i] = glow_of(upper[i]) + (glow_of(lower[i]) - glow_of(upper[i])) * row.share;
  for (const auto& [first, second, share] : columns_)
    *out++ = pixel_of(line[first] + (line[second] - line[first]) * share);
}

}  // namespace plunge
