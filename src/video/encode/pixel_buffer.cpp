#include "video/encode/pixel_buffer.h"

#include <tbb/parallel_for.h>

#include <stdexcept>

#include "video/encode/conversions.h"

namespace plunge {
namespace {

constexpr int64_t kRowsPerTask = 32;

std::vector<PixelBuffer::Plane> planes_of(Size size, PixelLayout layout) {
  const size_t width = size.width, height = size.height;
  const auto with_chroma = [&](size_t sample_bytes, size_t chroma_rows) -> std::vector<PixelBuffer::Plane> {
    if (width % 2 != 0 || (chroma_rows != height && height % 2 != 0))
      throw std::logic_error("subsampled chroma needs an even size");
    const PixelBuffer::Plane chroma{0, width / 2 * sample_bytes, chroma_rows};
    return {{0, width * sample_bytes, height}, chroma, chroma};
  };
  switch (layout) {
    case PixelLayout::kYuv420:
      return with_chroma(1, height / 2);
    case PixelLayout::kYuv420Deep:
      return with_chroma(2, height / 2);
    case PixelLayout::kYuv422Deep:
      return with_chroma(2, height);
    case PixelLayout::kGbrDeep:
      return {3, {0, width * 2, height}};
    case PixelLayout::kIndexed:
      return {{0, width, height}, {0, 256 * sizeof(uint32_t), 1}};
    case PixelLayout::kRgb:
      return {{0, width * 3, height}};
    case PixelLayout::kRgbDeep:
      return {{0, width * 6, height}};
  }
  throw std::logic_error("unknown pixel layout");
}

void convert_rows(const Picture& picture, Range rows, PixelBuffer& buffer) {
  const bool deep = buffer.layout() == PixelLayout::kRgbDeep;
  if (!deep && buffer.layout() != PixelLayout::kRgb) return convert_planar(picture, rows, buffer);
  for (int64_t y = rows.first; y < rows.end; ++y)
    convert_rgb_row(picture.row(y), picture.size().width, deep ? 16 : 8, buffer.row(0, y));
}

}  // namespace

void PixelBuffer::resize(Size size, PixelLayout layout) {
  planes_ = planes_of(size, layout);
  size_ = size;
  layout_ = layout;
  size_t total = 0;
  for (Plane& plane : planes_) {
    plane.offset = total;
    total += plane.row_bytes * plane.rows;
  }
  bytes_.resize(total);
}

void convert(const Picture& picture, PixelLayout layout, PixelBuffer& buffer) {
  buffer.resize(picture.size(), layout);
  if (layout == PixelLayout::kIndexed) return convert_indexed(picture, buffer);
  const int64_t height = picture.size().height;
  tbb::task_group_context whole(tbb::task_group_context::isolated);  // A caller's cancellation must not leave half.
  const auto convert_from = [&](int64_t y) { convert_rows(picture, {y, std::min(y + kRowsPerTask, height)}, buffer); };
  tbb::parallel_for(int64_t{0}, height, kRowsPerTask, convert_from, whole);
}

}  // namespace plunge
