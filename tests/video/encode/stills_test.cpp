#include <gtest/gtest.h>
#include <png.h>

#include "core/base/error.h"
#include "support/scratch_folder.h"
#include "video/encode/frame_pattern.h"
#include "video/encode/npy.h"
#include "video/encode/pictures.h"
#include "video/encode/pixel_buffer.h"
#include "video/encode/png.h"
#include "video/encode/png_band.h"

namespace plunge {
namespace {

// The samples and first text of a PNG, by libpng, which aborts on any fault.
std::pair<std::string, std::string> decode_png(const std::filesystem::path& path) {
  FILE* file = std::fopen(path.c_str(), "rb");
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_benign_errors(png, 0);
  png_init_io(png, file);
  png_read_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
  std::string samples;
  for (uint32_t y = 0; y < png_get_image_height(png, info); ++y)
    samples.append(reinterpret_cast<char*>(png_get_rows(png, info)[y]), png_get_rowbytes(png, info));
  png_textp texts = nullptr;
  std::string text = png_get_text(png, info, &texts, nullptr) > 0 ? texts[0].text : "";
  png_destroy_read_struct(&png, &info, nullptr);
  std::fclose(file);
  return {samples, text};
}

Picture rows_of(const Picture& picture, Range rows) {
  Picture band({picture.size().width, static_cast<int>(rows.size())});
  std::copy(picture.row(rows.first), picture.row(rows.end), band.row(0));
  return band;
}

TEST(Png, WholeOrInBandsItDecodesToTheSamePixels) {
  const ScratchFolder folder;
  const Picture picture = noise({701, 150}, 1);  // Large enough to be compressed in parts.
  for (const int bits : {8, 16}) {
    PixelBuffer wanted;
    convert(picture, bits == 8 ? PixelLayout::kRgb : PixelLayout::kRgbDeep, wanted);
    const PngOptions options{bits, still_texts("# für\nkeyframes: []\n", 1.5), bits == 16};
    write_file(folder / "whole.png", encode_png(picture, options));
    PngWriter writer(folder / "bands.png", picture.size(), options);
    for (const Range rows : {Range{0, 1}, Range{1, 140}, Range{140, 150}})
      writer.add(compress_png_band(rows_of(picture, rows), options));
    writer.finish();
    for (const char* name : {"whole.png", "bands.png"}) {
      const auto [samples, text] = decode_png(folder / name);
      EXPECT_TRUE(samples == wanted.bytes()) << name << bits;
      EXPECT_EQ(text, "# für\nkeyframes: []\n");
      EXPECT_EQ(read_png_text(folder / name, "plunge:time"), "1.5");
    }
  }
}

TEST(Png, DamageAnywhereIsFound) {
  const ScratchFolder folder;
  const Picture picture = noise({3, 2}, 2);
  const std::string band = compress_png_band(picture, {}), file = encode_png(picture, {.texts = {{"key", "text"}}});
  EXPECT_EQ(PngBand::from_record(band).value_or(PngBand()).rows, 2);
  for (size_t i = 0; i < band.size(); ++i) {
    std::string flipped = band;
    flipped[i] ^= 4;
    EXPECT_FALSE(PngBand::from_record(flipped) || PngBand::from_record(band.substr(0, i))) << i;
  }
  for (size_t i = 0; i < file.size(); i += 5) {
    std::string flipped = file;
    flipped[i] ^= 0x40;
    write_file(folder / "flipped.png", flipped);
    write_file(folder / "cut.png", file.substr(0, i));
    EXPECT_FALSE(read_png_text(folder / "flipped.png", "key") || read_png_text(folder / "cut.png", "key")) << i;
  }
}

TEST(Npy, HasNumPysHeaderAndThenTheRows) {
  const ScratchFolder folder;
  const std::array<double, 6> values{1, 2, 3, 4, 5, INFINITY};
  NpyWriter writer(folder / "a.npy", {3, 2});
  writer.add(std::span(values).first(3));
  EXPECT_THROW(writer.finish(), std::logic_error);
  writer.add(std::span(values).last(3));
  writer.finish();
  std::string wanted("\x93NUMPY\x01\x00\x76\x00{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }", 69);
  wanted.resize(127, ' ');
  wanted.append("\n").append(reinterpret_cast<const char*>(values.data()), sizeof values);
  EXPECT_EQ(read_file(folder / "a.npy", 1000), wanted);
}

TEST(FramePattern, ExpandsOneNumberAndNothingElse) {
  EXPECT_EQ(FramePattern("frames/%05d.png").path_of(42), "frames/00042.png");
  EXPECT_EQ(FramePattern("100%s/{}%%_%d.png").path_of(7), "100%s/{}%_7.png");
  EXPECT_EQ(FramePattern("%2d.png").path_of(123), "./123.png");
  for (const char* bad : {"a.png", "%s.png", "%n%d.png", "%d%d.png", "%099999999999d.png", "%d/a.png", "a%", "%5"})
    EXPECT_THROW(FramePattern{bad}, InputError) << bad;
}

}  // namespace
}  // namespace plunge
