#include "video/encode/png.h"

#include <fmt/format.h>
#include <zlib.h>

#include <fstream>

#include "core/base/text.h"
#include "video/encode/png_band.h"

namespace plunge {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kSignature = "\x89PNG\r\n\x1a\n";
constexpr std::string_view kZlibHeader = "\x78\x5e", kEmptyFinalBlock = "\x03\x00"sv;
constexpr std::string_view kPlainText = "\0\0\0\0\0"sv;  // Ends a keyword: no compression, language or translation.
constexpr size_t kLargestImageChunk = 1 << 20, kLargestChunk = 1 << 28;

std::string big_endian(uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

std::string crc_of(std::string_view bytes) {
  return big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

void append_chunk(std::string& out, std::string_view type, std::string_view data) {
  out += big_endian(data.size());
  const size_t start = out.size();
  out.append(type).append(data);
  out += crc_of(std::string_view(out).substr(start));
}

void append_image_data(std::string& out, std::string_view data) {
  for (size_t at = 0; at < data.size(); at += kLargestImageChunk)
    append_chunk(out, "IDAT", data.substr(at, kLargestImageChunk));
}

std::string opening(Size size, const PngOptions& options) {
  if (options.bits != 8 && options.bits != 16) throw std::logic_error("a PNG has 8 or 16 bits");
  constexpr std::string_view kRgbNotInterlaced = "\x02\0\0\0"sv, kPerceptualIntent = "\0"sv;
  std::string out(kSignature), header = big_endian(size.width) + big_endian(size.height);
  append_chunk(out, "IHDR", header.append(1, static_cast<char>(options.bits)).append(kRgbNotInterlaced));
  append_chunk(out, "sRGB", kPerceptualIntent);
  for (const PngText& text : options.texts)
    append_chunk(out, "iTXt", fmt::format("{}{}{}", text.keyword, kPlainText, text.text));
  append_image_data(out, kZlibHeader);
  return out;
}

std::string closing(uint32_t adler) {
  std::string out;
  append_image_data(out, std::string(kEmptyFinalBlock) + big_endian(adler));
  append_chunk(out, "IEND", "");
  return out;
}

std::string read_bytes(std::istream& in, size_t count) {
  std::string bytes(count, '\0');
  in.read(bytes.data(), static_cast<std::streamsize>(count));
  return bytes;
}

// The next chunk's type and data; nothing if it is damaged.
std::optional<std::string> read_chunk(std::istream& in) {
  size_t length = 0;
  for (const char byte : read_bytes(in, 4)) length = length << 8 | static_cast<uint8_t>(byte);
  if (length > kLargestChunk) return std::nullopt;
  std::string chunk = read_bytes(in, 4 + length);
  if (read_bytes(in, 4) != crc_of(chunk) || !in) return std::nullopt;
  return chunk;
}

std::optional<std::string> inflated(std::string_view bytes, size_t limit) {
  for (size_t room = std::min(size_t{1} << 16, limit);; room = std::min(4 * room, limit)) {
    std::string text(room, '\0');
    uLongf size = room;
    const int status = uncompress(reinterpret_cast<Bytef*>(text.data()), &size,
                                  reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    if (status == Z_OK) return text.substr(0, size);
    if (status != Z_BUF_ERROR || room == limit) return std::nullopt;
  }
}

// Of a tEXt, zTXt or iTXt chunk. Nothing if it is malformed, or would inflate to more than `limit` bytes.
std::optional<PngText> text_of_chunk(std::string_view chunk, size_t limit) {
  std::string_view rest = chunk.substr(4);
  const auto take_field = [&rest] {
    const std::string_view field = rest.substr(0, rest.find('\0'));
    rest.remove_prefix(std::min(field.size() + 1, rest.size()));
    return field;
  };
  const std::string keyword(take_field());
  const bool is_international = chunk.starts_with("iTXt");
  const bool is_compressed = chunk.starts_with("zTXt") || (is_international && rest.starts_with('\1'));
  // Between the keyword and the text lie the fields on compression and language, each of which ends in a zero.
  const int fields = is_international ? (is_compressed ? 3 : 4) : (is_compressed ? 1 : 0);
  for (int i = 0; i < fields; ++i) take_field();
  const std::optional<std::string> text = is_compressed ? inflated(rest, limit) : std::string(rest);
  return text ? std::optional(PngText{keyword, *text}) : std::nullopt;
}

}  // namespace

std::optional<std::vector<PngText>> png_texts(std::istream& in) {
  if (read_bytes(in, kSignature.size()) != kSignature) return std::nullopt;
  std::vector<PngText> texts;
  size_t room = 2 * kLargestTextFile;  // For all of them together.
  while (const std::optional<std::string> chunk = read_chunk(in)) {
    if (*chunk == "IEND") return texts;
    if (!chunk->starts_with("tEXt") && !chunk->starts_with("zTXt") && !chunk->starts_with("iTXt")) continue;
    std::optional<PngText> text = text_of_chunk(*chunk, room);
    if (!text || sizeof(PngText) + text->text.size() >= room) break;
    room -= sizeof(PngText) + text->text.size();
    texts.push_back(std::move(*text));
  }
  return std::nullopt;
}

std::vector<PngText> still_texts(const std::string& scene, double time) {
  return {{"plunge:scene", scene}, {"plunge:time", fmt::format("{}", time)}};
}

std::string encode_png(const Picture& picture, const PngOptions& options) {
  std::string out = opening(picture.size(), options);
  const PngBand band = PngBand::compress(picture, options);
  append_image_data(out, band.deflated);
  out += closing(band.adler);
  return out;
}

std::optional<std::string> read_png_text(const std::filesystem::path& path, std::string_view keyword) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return std::nullopt;
  std::ifstream in(path, std::ios::binary);
  for (PngText& text : png_texts(in).value_or(std::vector<PngText>()))
    if (text.keyword == keyword) return std::move(text.text);
  return std::nullopt;
}

std::string compress_png_band(const Picture& rows, const PngOptions& options) {
  return PngBand::compress(rows, options).record();
}

PngWriter::PngWriter(const std::filesystem::path& path, Size size, const PngOptions& options)
    : file_(path), row_bytes_(png_row_bytes(size.width, options.bits)), rows_left_(size.height) {
  file_.write(opening(size, options));
}

void PngWriter::add(std::string_view band) {
  const std::optional<PngBand> whole = PngBand::from_record(band);
  if (!whole || whole->row_bytes != row_bytes_ || whole->rows > rows_left_)
    throw std::runtime_error("a band of the picture is damaged, or belongs to another picture");
  std::string chunks;
  append_image_data(chunks, whole->deflated);
  file_.write(chunks);
  adler_ = whole->adler_after(adler_);
  rows_left_ -= whole->rows;
}

void PngWriter::finish() {
  if (rows_left_ != 0) throw std::logic_error("a picture lacks some of its rows");
  file_.write(closing(adler_));
  file_.commit();
}

}  // namespace plunge
