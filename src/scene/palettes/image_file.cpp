#include "scene/palettes/image_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/base/text.h"

namespace plunge {
namespace {

// A texture is seldom drawn larger, and this keeps one within 22 MB.
constexpr int kLargestTextureSide = 1024;

struct Tap {
  int index;
  double weight;
};

// A tent filter.
std::vector<std::vector<Tap>> scaling_taps(int from, int to, ImageEdges edges) {
  const double step = static_cast<double>(from) / to, reach = std::max(step, 1.0);
  std::vector<std::vector<Tap>> all(to);
  for (int i = 0; i < to; ++i) {
    const double middle = (i + 0.5) * step - 0.5;
    double total = 0;
    for (auto j = static_cast<int>(std::floor(middle - reach)) + 1; j < middle + reach; ++j)
      if (edges == ImageEdges::kWrap || (j >= 0 && j < from))
        total += all[i].emplace_back(Tap{(j % from + from) % from, 1 - std::abs(j - middle) / reach}).weight;
    for (Tap& tap : all[i]) tap.weight /= total;
  }
  return all;
}

}  // namespace

bool is_image_name(std::string_view name) {
  const std::string lower = lower_case(name);
  return lower.ends_with(".png") || lower.ends_with(".jpg") || lower.ends_with(".jpeg");
}

Picture scaled_image(const Bitmap& bitmap, Size size, ImageEdges edges) {
  std::array<double, 256> linear{};
  for (size_t i = 0; i < linear.size(); ++i) linear[i] = to_linear({static_cast<double>(i) / 255, 0, 0}).r;
  Picture image(size);
  const auto columns = scaling_taps(bitmap.size().width, size.width, edges);
  const auto rows = scaling_taps(bitmap.size().height, size.height, edges);
  for (int y = 0; y < image.size().height; ++y) {
    for (int x = 0; x < image.size().width; ++x) {
      double r = 0, g = 0, b = 0, opacity = 0;
      for (const Tap& row : rows[y]) {
        for (const Tap& column : columns[x]) {
          const Bitmap::Rgba& pixel = bitmap.at(column.index, row.index);
          const double weight = row.weight * column.weight * pixel[3] / 255;
          r += linear[pixel[0]] * weight, g += linear[pixel[1]] * weight, b += linear[pixel[2]] * weight;
          opacity += weight;
        }
      }
      image.row(y)[x] = {static_cast<float>(r), static_cast<float>(g), static_cast<float>(b),
                         static_cast<float>(opacity)};
    }
  }
  return image;
}

Picture parse_texture_image(std::string_view bytes, const std::string& name) {
  const Bitmap bitmap = decode_image(bytes, name);
  const auto side_for = [](int side) {
    return std::min(kLargestTextureSide, static_cast<int>(std::bit_ceil(static_cast<unsigned>(side))));
  };
  return scaled_image(bitmap, {side_for(bitmap.size().width), side_for(bitmap.size().height)}, ImageEdges::kWrap);
}

Palette parse_palette_image(std::string_view bytes, const std::string& name, ImageRow row) {
  const Bitmap bitmap = decode_image(bytes, name);
  std::vector<Srgb> colours;
  for (int x = 0; x < bitmap.size().width; ++x) {
    const Bitmap::Rgba& pixel = bitmap.at(x, row == ImageRow::kTop ? 0 : bitmap.size().height / 2);
    colours.push_back({pixel[0] / 255.0, pixel[1] / 255.0, pixel[2] / 255.0});
  }
  return Palette::evenly_spaced(colours);
}

}  // namespace plunge
