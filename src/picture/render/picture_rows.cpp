#include "picture/render/picture_rows.h"

namespace plunge {
namespace {

// Narrows `range` to about the x for which start + x step lies in `bounds`, erring on the wide side.
Range about_within(Range range, double start, double step, Range bounds) {
  const auto low = static_cast<double>(bounds.first), high = static_cast<double>(bounds.end);
  if (std::abs(step) < 1e-9) return start > low - 1 && start < high + 1 ? range : Range{};
  const auto [from, to] = std::minmax({(low - start) / step, (high - start) / step});
  return overlap(range, {static_cast<int64_t>(from) - 1, static_cast<int64_t>(to) + 2});
}

bool holds(Range range, double position) {
  return position >= static_cast<double>(range.first) && position < static_cast<double>(range.end);
}

constexpr int64_t kRowsAhead = 2;

template <class Element>
void prefetch(std::span<const Element> elements) {
  constexpr size_t kPerLine = 64 / sizeof(Element);
  for (size_t i = 0; i < elements.size(); i += kPerLine) __builtin_prefetch(&elements[i], 0, 2);
}

}  // namespace

template <class Element>
void resample_block(const CanvasBlock<Element>& source, const Canvas& canvas, float weight, const PictureRows& target,
                    std::span<const Element> upcoming) {
  const Block& block = source.block;
  const PicturePoint first_pixel{(1 - target.size.width) / 2.0, (1 - target.size.height) / 2.0};
  const CanvasPoint low = canvas_pixel(block.columns.first, block.rows.first);
  const CanvasPoint half = (canvas_pixel(block.columns.end, block.rows.end) - low) / 2;
  const Matrix& backward = canvas.backward().matrix;
  const double middle = (canvas.to_picture(low + half) - first_pixel).y;
  const double reach = half.x * std::abs(backward.yx) + half.y * std::abs(backward.yy);
  const Range rows =
      overlap(target.rows, {static_cast<int64_t>(middle - reach) - 1, static_cast<int64_t>(middle + reach) + 2});
  if (rows.size() <= 0) return;

  const FilterKernels kernels = filter_kernels();
  const CanvasPoint step = canvas.forward()({1, 0});
  const CanvasPoint origin = canvas_pixel(source.drawn.columns.first, source.drawn.rows.first);
  const size_t upcoming_share = upcoming.size() / rows.size();
  for (int64_t y = rows.first; y < rows.end; ++y) {
    prefetch(upcoming.subspan((y - rows.first) * upcoming_share, upcoming_share));
    const CanvasPoint start = canvas.from_picture(first_pixel + PicturePoint{0, static_cast<double>(y)});
    const auto at = [&](int64_t x) { return start + step * static_cast<double>(x); };
    const auto belongs = [&](int64_t x) { return holds(block.columns, at(x).x) && holds(block.rows, at(x).y); };
    Range span = about_within({0, target.size.width}, start.x, step.x, block.columns);
    span = about_within(span, start.y, step.y, block.rows);
    while (span.size() > 0 && !belongs(span.first)) ++span.first;
    while (span.size() > 0 && !belongs(span.end - 1)) --span.end;
    if (span.size() <= 0) continue;
    if (y + kRowsAhead < rows.end)
      prefetch<Pixel>({target.row(y + kRowsAhead) + span.first, static_cast<size_t>(span.size())});
    const Scanline line{.start = at(span.first) - origin, .step = step, .count = span.size(), .weight = weight};
    if constexpr (std::is_same_v<Element, Pixel>) {
      kernels.resample(source.pixels, line, target.row(y) + span.first);
    } else {
      kernels.resample_half(source.pixels, line, target.row(y) + span.first);
    }
  }
}

template void resample_block(const CanvasBlock<Pixel>&, const Canvas&, float, const PictureRows&,
                             std::span<const Pixel>);
template void resample_block(const CanvasBlock<HalfPixel>&, const Canvas&, float, const PictureRows&,
                             std::span<const HalfPixel>);

}  // namespace plunge
