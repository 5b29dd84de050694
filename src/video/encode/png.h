#pragma once

#include <filesystem>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/files.h"
#include "scene/colour/picture.h"

namespace plunge {

// A text chunk.
struct PngText {
  std::string keyword, text;
};

struct PngOptions {
  int bits = 8;  // Or 16.
  std::vector<PngText> texts{};
  bool quick = false;  // Compress less, for a picture that is shown and not kept.
};

// What a still carries: its scene's YAML as "plunge:scene", and its time as "plunge:time".
std::vector<PngText> still_texts(const std::string& scene, double time);

// A whole PNG file, compressed on the threads of the caller's TBB arena.
std::string encode_png(const Picture& picture, const PngOptions& options = {});

// All the texts of a PNG, in order. Nothing if it is not one, or is damaged.
std::optional<std::vector<PngText>> png_texts(std::istream& in);
// The text with this keyword in a PNG. Nothing if there is none, or the file is absent or damaged.
std::optional<std::string> read_png_text(const std::filesystem::path& path, std::string_view keyword);

// Some rows of a PNG, compressed apart from all others, as a versioned and checksummed record that can be stored.
std::string compress_png_band(const Picture& rows, const PngOptions& options);

// Writes a PNG of any size from its bands, holding only one. The file appears when finish() returns.
class PngWriter {
 public:
  PngWriter(const std::filesystem::path& path, Size size, const PngOptions& options);
  // The next band from the top.
  void add(std::string_view band);
  void finish();

 private:
  AtomicFile file_;
  int64_t row_bytes_, rows_left_;
  uint32_t adler_ = 1;
};

}  // namespace plunge
