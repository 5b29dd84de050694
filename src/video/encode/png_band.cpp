#include "video/encode/png_band.h"

#include <tbb/parallel_for.h>

#include <zlib.h>

#include <memory>

#include "core/base/bytes.h"
#include "core/base/digest.h"
#include "video/encode/conversions.h"

namespace plunge {
namespace {

constexpr uint32_t kRecordVersion = 1;
constexpr int64_t kBytesPerTask = 1 << 18;  // Far more than deflate's window, so that cutting costs under 1%.
constexpr uint8_t kSubFilter = 1, kPaethFilter = 4;

uint8_t paeth(int left, int above, int corner) {
  const int from_left = std::abs(above - corner), from_above = std::abs(left - corner);
  const int from_corner = std::abs(left + above - 2 * corner);
  const int other = from_above <= from_corner ? above : corner;
  return static_cast<uint8_t>(from_left <= std::min(from_above, from_corner) ? left : other);
}

// Paeth's filter suits smooth shading best. The first row may not look above it, and then Paeth's is the Sub filter.
std::vector<uint8_t> filtered_rows(const Picture& picture, Range rows, int bits) {
  const int64_t step = 3 * bits / 8, length = png_row_bytes(picture.size().width, bits) - 1;
  std::vector<uint8_t> filtered((length + 1) * rows.size()), above(step + length), here(step + length);
  uint8_t* out = filtered.data();
  for (int64_t y = rows.first; y < rows.end; ++y, out += length) {
    convert_rgb_row(picture.row(y), picture.size().width, bits, &here[step]);
    *out++ = y == rows.first ? kSubFilter : kPaethFilter;
    const uint8_t *row = here.data(), *up = above.data();
    for (int64_t i = 0; i < length; ++i) out[i] = row[i + step] - paeth(row[i], up[i + step], up[i]);
    here.swap(above);
  }
  return filtered;
}

std::string deflate_apart(const std::vector<uint8_t>& bytes, bool quick) {
  z_stream stream{};
  // Filtered fractals have few repeats but runs, so a long search for matches gains little.
  if (deflateInit2(&stream, 4, Z_DEFLATED, -MAX_WBITS, 8, quick ? Z_RLE : Z_FILTERED) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> owner(&stream, deflateEnd);
  constexpr size_t kFlushBytes = 16;
  std::string deflated(deflateBound(&stream, bytes.size()) + kFlushBytes, '\0');
  stream.next_in = bytes.data();
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef*>(deflated.data());
  stream.avail_out = deflated.size();
  if (deflate(&stream, Z_FULL_FLUSH) != Z_OK || stream.avail_out == 0) throw std::runtime_error("zlib failed");
  deflated.resize(stream.total_out);
  return deflated;
}

}  // namespace

PngBand PngBand::compress(const Picture& picture, const PngOptions& options) {
  PngBand band{png_row_bytes(picture.size().width, options.bits), picture.size().height};
  const int64_t rows_per_task = std::max<int64_t>(8, kBytesPerTask / band.row_bytes);
  std::vector<PngBand> parts((band.rows + rows_per_task - 1) / rows_per_task);
  const auto compress_part = [&](int64_t i) {
    const Range rows{i * rows_per_task, std::min((i + 1) * rows_per_task, band.rows)};
    const std::vector<uint8_t> bytes = filtered_rows(picture, rows, options.bits);
    const auto adler = static_cast<uint32_t>(adler32_z(1, bytes.data(), bytes.size()));
    parts[i] = {band.row_bytes, rows.size(), adler, deflate_apart(bytes, options.quick)};
  };
  tbb::task_group_context whole(tbb::task_group_context::isolated);  // A caller's cancellation must not leave half.
  tbb::parallel_for(int64_t{0}, static_cast<int64_t>(parts.size()), compress_part, whole);
  for (const PngBand& part : parts) {
    band.adler = part.adler_after(band.adler);
    band.deflated += part.deflated;
  }
  return band;
}

uint32_t PngBand::adler_after(uint32_t before) const { return adler32_combine(before, adler, row_bytes * rows); }

std::string PngBand::record() const {
  ByteWriter writer;
  writer.put(kRecordVersion);
  writer.put(row_bytes);
  writer.put(rows);
  writer.put(adler);
  writer.put_text(deflated);
  writer.put(Digest::of(writer.bytes()));
  return writer.bytes();
}

std::optional<PngBand> PngBand::from_record(std::string_view record) {
  if (record.size() <= sizeof(Digest)) return std::nullopt;
  const std::string_view body = record.substr(0, record.size() - sizeof(Digest));
  if (ByteReader(record.substr(body.size())).get<Digest>() != Digest::of(body)) return std::nullopt;
  ByteReader reader(body);
  if (reader.get<uint32_t>() != kRecordVersion) return std::nullopt;
  return PngBand{reader.get<int64_t>(), reader.get<int64_t>(), reader.get<uint32_t>(), std::string(reader.get_text())};
}

}  // namespace plunge
