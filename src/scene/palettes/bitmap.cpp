#include "scene/palettes/bitmap.h"

#include <fmt/format.h>
#include <jpeglib.h>
#include <png.h>
// It needs the two above it.
#include <jerror.h>

#include <algorithm>
#include <csetjmp>
#include <span>

#include "core/base/error.h"

// libpng and libjpeg report a failure by a long jump. So each decoder keeps all that needs freeing in its members.
namespace plunge {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kExifMark = "Exif\0\0"sv;

void allocate(Bitmap& bitmap, int64_t width, int64_t height, const std::string& name) {
  if (width > kLargestImageSide || height > kLargestImageSide)
    throw InputError(fmt::format("{}: the image is {}x{}, but a side may be at most {} pixels; scale it down", name,
                                 width, height, kLargestImageSide));
  bitmap.stored = {static_cast<int>(width), static_cast<int>(height)};
  bitmap.pixels.resize(width * height);
}

// 0 if it lies outside the bytes.
size_t number_at(std::string_view bytes, size_t at, size_t length, bool big_endian = true) {
  size_t value = 0;
  for (size_t i = 0; i < length && at + length <= bytes.size(); ++i)
    value = value << 8 | static_cast<uint8_t>(bytes[at + (big_endian ? i : length - 1 - i)]);
  return value;
}

// Cameras store the sensor's rows, and note in tag 0x112 of the first Exif directory how the camera was held.
int exif_orientation(std::string_view exif) {
  constexpr size_t kOrientationTag = 0x112, kLongType = 4;
  if (exif.starts_with(kExifMark)) exif.remove_prefix(kExifMark.size());
  const auto number = [&](size_t at, size_t length) { return number_at(exif, at, length, exif.starts_with('M')); };
  const size_t directory = number(4, 4);
  for (size_t i = 0; i < number(directory, 2); ++i) {
    const size_t entry = directory + 2 + 12 * i, value = number(entry + 8, number(entry + 2, 2) == kLongType ? 4 : 2);
    if (number(entry, 2) == kOrientationTag && value >= 1 && value <= 8) return static_cast<int>(value);
  }
  return 1;
}

// Not through libpng, which drops the chunk if it starts as in a JPEG, and has no way to reach it in a file with no
// end.
std::string_view png_exif(std::string_view png) {
  for (size_t at = 8; at + 8 <= png.size(); at += 12 + number_at(png, at, 4))
    if (png.substr(at + 4, 4) == "eXIf") return png.substr(at + 8, number_at(png, at, 4));
  return {};
}

// libpng's simplified reader is not used, as some releases of it misread interlaced files of 16 bits.
class PngDecoder {
 public:
  explicit PngDecoder(std::string_view bytes) : unread_(bytes) {
    if (info_ == nullptr) throw std::bad_alloc();
    bitmap_.orientation = exif_orientation(png_exif(bytes));
  }
  PngDecoder(const PngDecoder&) = delete;
  PngDecoder& operator=(const PngDecoder&) = delete;
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

  Bitmap decode(const std::string& name) && {
    if (setjmp(png_jmpbuf(png_)) != 0) throw InputError(fmt::format("{}: the PNG is damaged: {}", name, problem_));
    png_set_read_fn(png_, this, feed);
    png_read_info(png_, info_);
    allocate(bitmap_, png_get_image_width(png_, info_), png_get_image_height(png_, info_), name);
    png_set_expand(png_);
    png_set_gray_to_rgb(png_);
    png_set_scale_16(png_);
    png_set_add_alpha(png_, 0xff, PNG_FILLER_AFTER);
    png_set_alpha_mode_fixed(png_, PNG_ALPHA_PNG, PNG_DEFAULT_sRGB);
    const int passes = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    for (int pass = 0; pass < passes; ++pass)
      for (size_t at = 0; at < bitmap_.pixels.size(); at += bitmap_.stored.width)
        png_read_row(png_, bitmap_.pixels[at].data(), nullptr);
    return std::move(bitmap_);
  }

 private:
  static void feed(png_structp png, png_bytep into, size_t count) {
    std::string_view& unread = static_cast<PngDecoder*>(png_get_io_ptr(png))->unread_;
    if (count > unread.size()) png_error(png, "the file is cut short");
    std::copy_n(unread.begin(), count, into);
    unread.remove_prefix(count);
  }
  static void fail(png_structp png, const char* problem) {
    static_cast<PngDecoder*>(png_get_error_ptr(png))->problem_ = problem;
    png_longjmp(png, 1);
  }

  std::string_view unread_;
  std::string problem_;
  Bitmap bitmap_;
  png_structp png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, const char*) {});
  png_infop info_ = png_create_info_struct(png_);
};

// TurboJPEG is not used, as it tells only of a file's first flaw, and a harmless one would hide a cut.
class JpegDecoder {
 public:
  JpegDecoder() {
    jpeg_.err = jpeg_std_error(&errors_);
    jpeg_.client_data = this;
    errors_.error_exit = fail;
    errors_.emit_message = judge;
    progress_.progress_monitor = limit_scans;
  }
  JpegDecoder(const JpegDecoder&) = delete;
  JpegDecoder& operator=(const JpegDecoder&) = delete;
  ~JpegDecoder() { jpeg_destroy_decompress(&jpeg_); }

  Bitmap decode(std::string_view bytes, const std::string& name) && {
    if (setjmp(failure_) != 0) throw InputError(fmt::format("{}: the JPEG is damaged: {}", name, problem_));
    jpeg_create_decompress(&jpeg_);
    jpeg_.progress = &progress_;
    jpeg_mem_src(&jpeg_, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
    jpeg_save_markers(&jpeg_, JPEG_APP0 + 1, 0xffff);
    jpeg_read_header(&jpeg_, TRUE);
    allocate(bitmap_, jpeg_.image_width, jpeg_.image_height, name);
    bitmap_.orientation = exif_orientation(exif());
    if (jpeg_.out_color_space != JCS_CMYK) jpeg_.out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(&jpeg_);
    while (jpeg_.output_scanline < jpeg_.output_height) {
      JSAMPROW row = bitmap_.pixels[size_t{jpeg_.output_scanline} * jpeg_.output_width].data();
      jpeg_read_scanlines(&jpeg_, &row, 1);
    }
    if (lacks_end_ && !has_every_scan()) give_up("the file is cut short");
    if (jpeg_.out_color_space == JCS_CMYK) std::ranges::for_each(bitmap_.pixels, mix_inks);
    return std::move(bitmap_);
  }

 private:
  static constexpr int kMostScans = 500;  // Each takes a pass over the picture, and may be a few bytes long.

  static JpegDecoder& owner(j_common_ptr jpeg) { return *static_cast<JpegDecoder*>(jpeg->client_data); }
  static void fail(j_common_ptr jpeg) {
    std::array<char, JMSG_LENGTH_MAX> problem{};
    jpeg->err->format_message(jpeg, problem.data());
    owner(jpeg).give_up(problem.data());
  }
  // After these warnings libjpeg would go on, and make up pixels.
  static void judge(j_common_ptr jpeg, int /*level*/) {
    const int code = jpeg->err->msg_code;
    if (code == JWRN_JPEG_EOF) owner(jpeg).lacks_end_ = true;
    if (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_ARITH_BAD_CODE ||
        code == JWRN_MUST_RESYNC || code == JWRN_BOGUS_PROGRESSION)
      fail(jpeg);
  }
  static void limit_scans(j_common_ptr jpeg) {
    if (owner(jpeg).jpeg_.input_scan_number > kMostScans) owner(jpeg).give_up("it has too many scans");
  }
  // Adobe's programs store the light that each ink leaves.
  static void mix_inks(Bitmap::Rgba& pixel) {
    for (size_t part = 0; part < 3; ++part) pixel[part] = static_cast<uint8_t>(pixel[part] * pixel[3] / 255);
    pixel[3] = 255;
  }

  [[noreturn]] void give_up(const char* problem) {
    problem_ = problem;
    std::longjmp(failure_, 1);
  }
  std::string_view exif() const {
    for (jpeg_saved_marker_ptr marker = jpeg_.marker_list; marker != nullptr; marker = marker->next) {
      const std::string_view data(reinterpret_cast<const char*>(marker->data), marker->data_length);
      if (data.starts_with(kExifMark)) return data;
    }
    return {};
  }
  // A cut within a scan is met while decoding it, unless the coding is arithmetic.
  bool has_every_scan() const {
    if (jpeg_.arith_code != FALSE) return false;
    if (jpeg_.progressive_mode == FALSE) return jpeg_.comps_in_scan == jpeg_.num_components;
    return std::ranges::all_of(std::span(jpeg_.coef_bits, jpeg_.num_components), [](const auto& lacking_bits) {
      return std::ranges::count(lacking_bits, 0) == DCTSIZE2;
    });
  }

  jpeg_decompress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  jpeg_progress_mgr progress_{};
  std::jmp_buf failure_{};
  std::string problem_;
  bool lacks_end_ = false;
  Bitmap bitmap_;
};

}  // namespace

Bitmap decode_image(std::string_view bytes, const std::string& name) {
  const bool is_png = bytes.starts_with("\x89PNG");
  if (!is_png && !bytes.starts_with("\xff\xd8"))
    throw InputError(name + (bytes.empty() ? ": the file is empty" : ": it is not a PNG or a JPEG; save it as one"));
  Bitmap bitmap = is_png ? PngDecoder(bytes).decode(name) : JpegDecoder().decode(bytes, name);
  bitmap.digest = Digest::of(bytes);
  return bitmap;
}

}  // namespace plunge
