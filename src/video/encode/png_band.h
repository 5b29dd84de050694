#pragma once

#include <string>

#include "video/encode/png.h"

namespace plunge {

// Rows of a PNG as raw deflate blocks that refer to nothing before them and end on a byte, so that bands join by
// being put end to end. libpng cannot write these: it compresses a picture as one stream, on one thread.
struct PngBand {
  int64_t row_bytes = 0, rows = 0;  // A row's bytes include the one that names its filter.
  uint32_t adler = 1;               // Of the bytes before compression.
  std::string deflated{};

  // On the threads of the caller's TBB arena.
  static PngBand compress(const Picture& picture, const PngOptions& options);
  // Nothing if the record is damaged or of another version.
  static std::optional<PngBand> from_record(std::string_view record);
  std::string record() const;
  // The checksum of what came before and these rows together.
  uint32_t adler_after(uint32_t before) const;
};

inline int64_t png_row_bytes(int width, int bits) { return 1 + int64_t{width} * 3 * bits / 8; }

}  // namespace plunge
