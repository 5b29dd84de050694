#pragma once

#include <zlib.h>

#include <map>
#include <sstream>

#include "core/base/text.h"
#include "scene/edit/overrides.h"
#include "scene/palettes/image_file.h"
#include "scene/plan/song.h"
#include "scene/plan/survey.h"
#include "video/cluster/slurm_array.h"
#include "video/encode/png.h"
#include "video/resume/run_record.h"

// The targets that need no scene or palette checked afterward. Each says whether the bytes were accepted, or throws
// InputError.
namespace plunge {

// An option on each line.
inline bool fuzz_overrides(std::string_view bytes) {
  constexpr std::string_view kScene =
      "video:\n  size: 64x36  # Small.\nfractal: tricorn\nfade: 2\nlighting: true\npalette:\n- black\n- white\n"
      "layers: [{name: a}, {source: angle}]\ncaptions:\n  - text: |\n      Hello\nrender:\n"
      "keyframes:\n  - {time: 0, center: &c [0, 1]}\n  - time: 5\n    center: *c";
  const std::vector<std::string_view> options = words(bytes, "\n");
  return !parse_scene_with({options.begin(), options.end()}, kScene, "input", {}, FileAccess::kNone).text.empty();
}

inline bool fuzz_image(std::string_view bytes) {
  const Bitmap bitmap = decode_image(bytes, "input");
  if (bitmap.size().area() < 10'000) scaled_image(bitmap, {5, 3}, ImageEdges::kEnd);
  return true;
}

// The type and data of a chunk, which is given its length and checksum and put into a PNG.
inline bool fuzz_png_text(std::string_view bytes) {
  const auto big_endian = [](size_t value) {
    return std::string{static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
                       static_cast<char>(value)};
  };
  const size_t checksum = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  std::string png = encode_png(Picture({1, 1}));
  std::istringstream in(png.insert(
      png.size() - 12, big_endian(std::max<size_t>(bytes.size(), 4) - 4) + std::string(bytes) + big_endian(checksum)));
  return !png_texts(in).value_or(std::vector<PngText>()).empty();
}

// A word on each line.
inline bool fuzz_sbatch_options(std::string_view bytes) {
  const std::vector<std::string_view> lines = words(bytes, "\n");
  Words options(lines.begin(), lines.end());
  array_value(take_array_option(options), 16, 7);
  without_card_options(options);
  largest_array(bytes);
  return true;
}

inline bool fuzz_note(std::string_view bytes) {
  return RunRecord::from_text(std::string(bytes)) || Survey::from_text(bytes) || Song::from_bytes(bytes);
}

inline bool fuzz_opcodes(std::string_view bytes) {
  const FormulaLine line = FormulaLine::parse(bytes);
  if (FormulaLine::parse(line.text()) != line) throw std::logic_error("a line reads back as it was written");
  return true;
}

inline const std::map<std::string, bool (*)(std::string_view)> kSmallTargets = {
    {"set", fuzz_overrides},         {"image", fuzz_image}, {"png_text", fuzz_png_text},
    {"sbatch", fuzz_sbatch_options}, {"note", fuzz_note},   {"opcodes", fuzz_opcodes}};

}  // namespace plunge
