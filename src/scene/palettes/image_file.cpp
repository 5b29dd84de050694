#include "scene/palettes/image_file.h"

#include <fmt/format.h>
#include <png.h>
#include <turbojpeg.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <memory>

#include "core/base/error.h"
#include "core/base/text.h"

namespace plunge {
namespace {

// A texture is seldom drawn larger, and this keeps one within 22 MB.
constexpr int kLargestTextureSide = 1024;

// sRGB values and opacity, as stored, and Exif's number for the way to turn them upright.
struct Bitmap {
  using Rgba = std::array<uint8_t, 4>;
  Size stored;
  std::vector<Rgba> pixels{};
  int orientation = 1;

  Size size() const { return orientation > 4 ? Size{stored.height, stored.width} : stored; }
  const Rgba& at(int x, int y) const {
    if (orientation > 4) std::swap(x, y);
    const int mirrors = (orientation - 1) % 4;  // Of the upright picture: none, x, both or y.
    const bool across = mirrors == 1 || mirrors == 2, down = mirrors >= 2;
    if (orientation > 4 ? down : across) x = stored.width - 1 - x;
    if (orientation > 4 ? across : down) y = stored.height - 1 - y;
    return pixels[static_cast<size_t>(y) * stored.width + x];
  }
};

Bitmap blank_bitmap(int64_t width, int64_t height, const std::string& name) {
  if (width < 1 || height < 1) throw InputError(name + ": the image is damaged: it has no pixels");
  if (width > kLargestImageSide || height > kLargestImageSide)
    throw InputError(fmt::format("{}: the image is {}x{}, but a side may be at most {} pixels; scale it down", name,
                                 width, height, kLargestImageSide));
  return {{static_cast<int>(width), static_cast<int>(height)}, std::vector<Bitmap::Rgba>(width * height)};
}

Bitmap decode_png(std::string_view bytes, const std::string& name) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, decltype(&png_image_free)> owner(&png, png_image_free);
  const auto check = [&](int succeeded) {
    if (succeeded == 0) throw InputError(fmt::format("{}: the PNG is damaged: {}", name, &png.message[0]));
  };
  check(png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()));
  Bitmap bitmap = blank_bitmap(png.width, png.height, name);
  png.format = PNG_FORMAT_RGBA;
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;  // As viewers do. libpng would take 16 bits for linear light.
  check(png_image_finish_read(&png, nullptr, bitmap.pixels.data(), 0, nullptr));
  return bitmap;
}

// Cameras store the sensor's rows, and note in tag 0x112 of the first Exif directory how the camera was held.
int exif_orientation(std::string_view jpeg) {
  using namespace std::string_view_literals;
  const size_t mark = jpeg.substr(0, size_t{1} << 16).find("Exif\0\0"sv);
  if (mark == std::string_view::npos) return 1;
  const std::string_view tiff = jpeg.substr(mark + 6);
  const auto number = [&](size_t at, size_t bytes) {
    size_t value = 0;
    for (size_t i = 0; i < bytes && at + bytes <= tiff.size(); ++i)
      value = value << 8 | static_cast<uint8_t>(tiff[at + (tiff[0] == 'M' ? i : bytes - 1 - i)]);
    return value;
  };
  const size_t directory = number(4, 4);
  for (size_t i = 0; i < number(directory, 2); ++i) {
    const size_t entry = directory + 2 + 12 * i, value = number(entry + 8, 2);
    if (number(entry, 2) == 0x112 && value >= 1 && value <= 8) return static_cast<int>(value);
  }
  return 1;
}

Bitmap decode_jpeg(std::string_view bytes, const std::string& name) {
  const std::unique_ptr<void, decltype(&tjDestroy)> decoder(tjInitDecompress(), tjDestroy);
  if (!decoder) throw std::bad_alloc();
  const auto check = [&](int status) {
    if (status != 0) throw InputError(fmt::format("{}: the JPEG is damaged: {}", name, tjGetErrorStr2(decoder.get())));
  };
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  int width = 0, height = 0, subsampling = 0, space = 0;
  check(tjDecompressHeader3(decoder.get(), data, bytes.size(), &width, &height, &subsampling, &space));
  Bitmap bitmap = blank_bitmap(width, height, name);
  const bool inks = space == TJCS_CMYK || space == TJCS_YCCK;
  check(tjDecompress2(decoder.get(), data, bytes.size(), bitmap.pixels.front().data(), width, 0, height,
                      inks ? TJPF_CMYK : TJPF_RGBA, TJFLAG_ACCURATEDCT | TJFLAG_STOPONWARNING | TJFLAG_LIMITSCANS));
  if (inks) {
    for (Bitmap::Rgba& pixel : bitmap.pixels) {  // Adobe's programs store the light that each ink leaves.
      for (size_t part = 0; part < 3; ++part) pixel[part] = static_cast<uint8_t>(pixel[part] * pixel[3] / 255);
      pixel[3] = 255;
    }
  }
  bitmap.orientation = exif_orientation(bytes);
  return bitmap;
}

Bitmap decode_image(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes, name);
  if (bytes.starts_with("\xff\xd8\xff")) return decode_jpeg(bytes, name);
  throw InputError(name + (bytes.empty() ? ": the file is empty" : ": it is not a PNG or a JPEG; save it as one"));
}

struct Tap {
  int index;
  double weight;
};

// A tent filter that wraps round, as the image will.
std::vector<std::vector<Tap>> scaling_taps(int from, int to) {
  const double step = static_cast<double>(from) / to, reach = std::max(step, 1.0);
  std::vector<std::vector<Tap>> all(to);
  for (int i = 0; i < to; ++i) {
    const double middle = (i + 0.5) * step - 0.5;
    double total = 0;
    for (auto j = static_cast<int>(std::floor(middle - reach)) + 1; j < middle + reach; ++j)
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

Picture parse_texture_image(std::string_view bytes, const std::string& name) {
  const Bitmap bitmap = decode_image(bytes, name);
  std::array<double, 256> linear{};
  for (size_t i = 0; i < linear.size(); ++i) linear[i] = to_linear({static_cast<double>(i) / 255, 0, 0}).r;
  const auto side_for = [](int side) {
    return std::min(kLargestTextureSide, static_cast<int>(std::bit_ceil(static_cast<unsigned>(side))));
  };
  Picture image({side_for(bitmap.size().width), side_for(bitmap.size().height)});
  const auto columns = scaling_taps(bitmap.size().width, image.size().width);
  const auto rows = scaling_taps(bitmap.size().height, image.size().height);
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
